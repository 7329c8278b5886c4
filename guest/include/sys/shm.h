/* System V shared memory. Its far pointers are longs here: see xtool.h. */
#ifndef _SYS_SHM_H
#define _SYS_SHM_H

#include <sys/ipc.h>

struct shmid_ds {
	struct ipc_perm shm_perm;
	int shm_segsz;
	ushort shm_ptbl, shm_lpid, shm_cpid, shm_nattch, shm_cnattch;
	time_t shm_atime, shm_dtime, shm_ctime;
};

#define SHM_RDONLY 010000
#define SHM_RND 020000
#define SHMLBA 0x10000L
#define SHM_LOCK 3
#define SHM_UNLOCK 4

extern long shmat();

#endif
