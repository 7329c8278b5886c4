/* A record of /etc/utmp, as XENIX 3 keeps it. */
#ifndef _UTMP_H
#define _UTMP_H

struct utmp {
	char ut_line[8], ut_name[8];
	long ut_time;
};

#endif
