/* The flags of open and the commands of fcntl. */
#ifndef _FCNTL_H
#define _FCNTL_H

#define O_RDONLY 0
#define O_WRONLY 1
#define O_RDWR 2
#define O_NDELAY 04
#define O_APPEND 010
#define O_SYNCW 0100
#define O_CREAT 0400
#define O_TRUNC 01000
#define O_EXCL 02000

#define F_DUPFD 0
#define F_GETFD 1
#define F_SETFD 2
#define F_GETFL 3
#define F_SETFL 4

#ifdef M_SYSV
#define F_GETLK 5
#define F_SETLK 6
#define F_SETLKW 7
#define F_UNLCK 0
#define F_WRLCK 1
#define F_RDLCK 3

struct flock {
	short l_type, l_whence;
	long l_start, l_len;
	short l_pid, l_sysid;
};
#endif

#endif
