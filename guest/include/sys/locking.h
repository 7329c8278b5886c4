/* The modes of locking. */
#ifndef _SYS_LOCKING_H
#define _SYS_LOCKING_H

#define LK_UNLCK 0
#define LK_LOCK 1
#define LK_NBLCK 2
#define LK_RLCK 3
#define LK_NBRLCK 4
#ifdef M_SYSV
#define LK_GETLK 5
#define LK_SETLK 6
#define LK_SETLKW 7
#define LK_TESTLK 8
#endif

#endif
