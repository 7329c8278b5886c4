/* What System V messages, semaphores and shared memory have in common. */
#ifndef _SYS_IPC_H
#define _SYS_IPC_H

#include <sys/types.h>

#ifndef key_t
typedef long key_t;
#endif

struct ipc_perm {
	ushort uid, gid, cuid, cgid, mode, seq;
	key_t key;
};

#define IPC_PRIVATE 0L
#define IPC_CREAT 01000
#define IPC_EXCL 02000
#define IPC_NOWAIT 04000
#define IPC_ALLOC 0100000
#define IPC_RMID 0
#define IPC_SET 1
#define IPC_STAT 2

extern key_t ftok();

#endif
