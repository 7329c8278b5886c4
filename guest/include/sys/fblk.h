/* A block of the free list. */
#ifndef _SYS_FBLK_H
#define _SYS_FBLK_H

#include <sys/param.h>

struct fblk {
	short df_nfree;
	daddr_t df_free[NICFREE];
};

#endif
