/* An inode on a disk. */
#ifndef _SYS_INO_H
#define _SYS_INO_H

#include <sys/types.h>

struct dinode {
	ushort di_mode;
	short di_nlink;
	ushort di_uid, di_gid;
	off_t di_size;
	/* Thirteen block numbers of three bytes, for l3tol. */
	char di_addr[40];
	time_t di_atime, di_mtime, di_ctime;
};

#endif
