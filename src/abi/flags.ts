export const O_RDONLY = 0;
export const O_WRONLY = 1;
export const O_RDWR = 2;
export const O_NDELAY = 0o4;
export const O_APPEND = 0o10;
export const O_SYNC = 0o100;
export const O_CREAT = 0o400;
export const O_TRUNC = 0o1000;
export const O_EXCL = 0o2000;

export const R_OK = 4;
export const W_OK = 2;
export const X_OK = 1;
export const F_OK = 0;

export const SEEK_SET = 0;
export const SEEK_CUR = 1;
export const SEEK_END = 2;

/** Set in dup's first argument, it makes the call dup2. */
export const DUP2_FLAG = 0o100;

export const F_DUPFD = 0;
export const F_GETFD = 1;
export const F_SETFD = 2;
export const F_GETFL = 3;
export const F_SETFL = 4;
export const F_GETLK = 5;
export const F_SETLK = 6;
export const F_SETLKW = 7;

export const F_UNLCK = 0;
export const F_WRLCK = 1;
export const F_RDLCK = 3;

export const LK_UNLCK = 0;
export const LK_LOCK = 1;
export const LK_NBLCK = 2;
export const LK_RLCK = 3;
export const LK_NBRLCK = 4;
export const LK_TESTLK = 8;

/** lockf's, as System V numbers them. */
export const F_ULOCK = 0;
export const F_LOCK = 1;
export const F_TLOCK = 2;
export const F_TEST = 3;

export const SD_RDONLY = 0;
export const SD_WRITE = 1;
export const SD_CREAT = 2;
export const SD_UNLOCK = 4;
export const SD_NOWAIT = 8;

export const BR_ARGSEG = 1;
export const BR_NEWSEG = 2;
export const BR_IMPSEG = 3;
export const BR_FREESEG = 4;
export const BR_HUGE = 0o100;

export const UL_GFILLIM = 1;
export const UL_SFILLIM = 2;
export const UL_GMEMLIM = 3;
export const UL_GDESLIM = 4;
export const UL_GTXTOFF = 64;

export const UNLOCK = 0;
export const PROCLOCK = 1;
export const TXTLOCK = 2;
export const DATLOCK = 4;

export const PRHUGEX = 1;
export const PRNORMEX = 2;

export const A_REBOOT = 1;
export const A_SHUTDOWN = 2;
export const A_REMOUNT = 4;
export const A_SETCONFIG = 128;

export const POLLIN = 1;
export const POLLPRI = 2;
export const POLLOUT = 4;
export const POLLNVAL = 0o40;

export const IPC_PRIVATE = 0;
export const IPC_CREAT = 0o1000;
export const IPC_EXCL = 0o2000;
export const IPC_NOWAIT = 0o4000;
export const IPC_RMID = 0;
export const IPC_SET = 1;
export const IPC_STAT = 2;
export const MSG_NOERROR = 0o10000;
export const SEM_UNDO = 0o10000;
export const GETNCNT = 3;
export const GETPID = 4;
export const GETVAL = 5;
export const GETALL = 6;
export const GETZCNT = 7;
export const SETVAL = 8;
export const SETALL = 9;
export const SHM_RDONLY = 0o10000;
export const SHM_RND = 0o20000;
