/* What ustat reports. */
#ifndef _USTAT_H
#define _USTAT_H

#include <sys/types.h>

struct ustat {
	daddr_t f_tfree;
	ino_t f_tinode;
	char f_fname[6], f_fpack[6];
};

#endif
