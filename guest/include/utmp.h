/* A record of /etc/utmp. */
#ifndef _UTMP_H
#define _UTMP_H

#ifdef M_SYSV
#define EMPTY 0
#define RUN_LVL 1
#define BOOT_TIME 2
#define OLD_TIME 3
#define NEW_TIME 4
#define INIT_PROCESS 5
#define LOGIN_PROCESS 6
#define USER_PROCESS 7
#define DEAD_PROCESS 8
#define ACCOUNTING 9
#define UTMAXTYPE ACCOUNTING
#define UTMP_FILE "/etc/utmp"
#define WTMP_FILE "/etc/wtmp"
#define ut_user ut_name
struct utmp {
	char ut_name[8], ut_id[4], ut_line[12];
	short ut_pid, ut_type;
	struct exit_status { short e_termination, e_exit; } ut_exit;
	long ut_time;
};
#else
struct utmp {
	char ut_line[8], ut_name[8];
	long ut_time;
};
#endif

#endif
