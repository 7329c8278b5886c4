/* Signals, real and software. */
#ifndef _SIGNAL_H
#define _SIGNAL_H

#define SIGHUP 1
#define SIGINT 2
#define SIGQUIT 3
#define SIGILL 4
#define SIGTRAP 5
#define SIGIOT 6
#define SIGEMT 7
#define SIGFPE 8
#define SIGKILL 9
#define SIGBUS 10
#define SIGSEGV 11
#define SIGSYS 12
#define SIGPIPE 13
#define SIGALRM 14
#define SIGTERM 15
#define SIGUSR1 16
#define SIGUSR2 17
#define SIGCLD 18
#define SIGPWR 19
#ifdef M_SYSV
#define SIGPOLL 20
#define NSIG 21
#else
#define NSIG 20
#endif

#define SIG_DFL ((int (*)())0)
#define SIG_IGN ((int (*)())1)
#define SIG_ERR ((int (*)())-1)

extern int (*signal())(), (*ssignal())();

#endif
