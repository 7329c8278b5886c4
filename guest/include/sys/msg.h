/* System V message queues. */
#ifndef _SYS_MSG_H
#define _SYS_MSG_H

#include <sys/ipc.h>

struct msqid_ds {
	struct ipc_perm msg_perm;
	char *msg_first, *msg_last;
	ushort msg_cbytes, msg_qnum, msg_qbytes, msg_lspid, msg_lrpid;
	time_t msg_stime, msg_rtime, msg_ctime;
};

struct msgbuf {
	long mtype;
	char mtext[1];
};

#define MSG_R 0400
#define MSG_W 0200
#define MSG_NOERROR 010000

#endif
