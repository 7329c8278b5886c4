/* A database of keys and values, in the files NAME.pag and NAME.dir. */
#ifndef _DBM_H
#define _DBM_H

typedef struct {
	char *dptr;
	int dsize;
} datum;

extern datum fetch(), firstkey(), nextkey();

#endif
