#include <sys/param.h>
#include <sys/times.h>

/* In microseconds since the first call, with the children that have been waited for. */
long clock()
{
	static long first = -1;
	struct tms used;
	long ticks;

	times(&used);
	ticks = used.tms_utime + used.tms_stime + used.tms_cutime + used.tms_cstime;
	if (first < 0)
		first = ticks;
	return (ticks - first) * (1000000 / HZ);
}
