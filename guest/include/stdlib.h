/* For ANSI programs: routines that had no header on XENIX. */
#ifndef _STDLIB_H
#define _STDLIB_H

#include <malloc.h>
#include <stddef.h>

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 32767

extern long atol(), a64l(), strtol();
extern double atof();
extern char *bsearch(), *lsearch(), *ecvt(), *fcvt(), *gcvt(), *l64a(), *getenv(), *mktemp();

#endif
