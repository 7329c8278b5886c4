/* The operations of plock. */
#ifndef _SYS_LOCK_H
#define _SYS_LOCK_H

#define UNLOCK 0
#define PROCLOCK 1
#define TXTLOCK 2
#define DATLOCK 4

#endif
