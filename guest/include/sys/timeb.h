/* What ftime reports. */
#ifndef _SYS_TIMEB_H
#define _SYS_TIMEB_H

#include <sys/types.h>

struct timeb {
	time_t time;
	ushort millitm;
	short timezone, dstflag;
};

#endif
