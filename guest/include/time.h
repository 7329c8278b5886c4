/* Dates. */
#ifndef _TIME_H
#define _TIME_H

struct tm {
	int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst;
};

extern long time(), timezone;
extern int daylight;
extern char *tzname[2], *asctime(), *ctime();
extern struct tm *gmtime(), *localtime();

#endif
