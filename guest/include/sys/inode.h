/* An inode with its block numbers unpacked, and the bits of its mode. The kernel's own members are left out. */
#ifndef _SYS_INODE_H
#define _SYS_INODE_H

#include <sys/types.h>

#define NADDR 13

struct inode {
	char i_flag;
	cnt_t i_count;
	dev_t i_dev;
	ino_t i_number;
	ushort i_mode;
	short i_nlink;
	ushort i_uid, i_gid;
	off_t i_size;
	daddr_t i_addr[NADDR], i_lastr;
	char *i_locklist;
};

#define i_rdev i_addr[0]

#define IFMT 0170000
#define IFIFO 0010000
#define IFCHR 0020000
#define IFMPC 0030000
#define IFDIR 0040000
#define IFNAM 0050000
#define IFBLK 0060000
#define IFMPB 0070000
#define IFREG 0100000
#define ISUID 04000
#define ISGID 02000
#define ISVTX 01000
#define IREAD 0400
#define IWRITE 0200
#define IEXEC 0100
#define IFSEM 1L
#define IFSHD 2L

/* i_flag */
#define ILOCK 01
#define IUPD 02
#define IACC 04
#define IMOUNT 010
#define IWANT 020
#define ITEXT 040
#define ICHG 0100

#endif
