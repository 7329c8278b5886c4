/* The kernel's record of an open file. The flags of open are in fcntl.h. */
#ifndef _SYS_FILE_H
#define _SYS_FILE_H

#include <sys/types.h>

struct file {
	char f_flag;
	ushort f_count;
	struct inode *f_inode;
	union { off_t f_off; struct file *f_slnk; } f_un;
};

#define f_offset f_un.f_off

#define FOPEN (-1)
#define FREAD 01
#define FWRITE 02
#define FNDELAY 04
#define FAPPEND 010
#define FSYNC 0100
#define FMASK 0377
#define FCREAT 0400
#define FTRUNC 01000
#define FEXCL 02000

#endif
