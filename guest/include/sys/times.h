/* Processor time, in ticks. */
#ifndef _SYS_TIMES_H
#define _SYS_TIMES_H

#include <sys/types.h>

struct tms {
	time_t tms_utime, tms_stime, tms_cutime, tms_cstime;
};

extern long times();

#endif
