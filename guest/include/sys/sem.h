/* System V semaphores. */
#ifndef _SYS_SEM_H
#define _SYS_SEM_H

#include <sys/ipc.h>

struct semid_ds {
	struct ipc_perm sem_perm;
	char *sem_base;
	ushort sem_nsems;
	time_t sem_otime, sem_ctime;
};

struct sembuf {
	ushort sem_num;
	short sem_op, sem_flg;
};

#define SEM_R 0400
#define SEM_A 0200
#define SEM_UNDO 010000
#define GETNCNT 3
#define GETPID 4
#define GETVAL 5
#define GETALL 6
#define GETZCNT 7
#define SETVAL 8
#define SETALL 9

#endif
