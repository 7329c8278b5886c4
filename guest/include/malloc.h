/* The heap. */
#ifndef _MALLOC_H
#define _MALLOC_H

extern char *malloc(), *calloc(), *realloc();

#endif
