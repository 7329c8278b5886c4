/* The functions of lockf, and the calls and routines that return something other than an int. */
#ifndef _UNISTD_H
#define _UNISTD_H

#define F_ULOCK 0
#define F_LOCK 1
#ifdef M_SYSV
#define F_TLOCK 2
#define F_TEST 3
#else
#define F_TLOCK 3
#endif

extern long lseek(), nap(), time(), times(), ulimit();
extern char *sbrk(), *getcwd(), *getlogin(), *getpass(), *logname(), *ttyname();
extern char **environ;

#endif
