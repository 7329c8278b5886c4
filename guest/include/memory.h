/* Runs of bytes. */
#ifndef _MEMORY_H
#define _MEMORY_H

extern char *memcpy(), *memccpy(), *memset(), *memchr();
extern int memcmp();

#endif
