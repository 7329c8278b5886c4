/* The super-block. */
#ifndef _SYS_FILSYS_H
#define _SYS_FILSYS_H

#include <sys/param.h>

struct filsys {
	ushort s_isize;
	daddr_t s_fsize;
	short s_nfree;
	daddr_t s_free[NICFREE];
	short s_ninode;
	ino_t s_inode[NICINOD];
	char s_flock, s_ilock, s_fmod, s_ronly;
	time_t s_time;
	daddr_t s_tfree;
	ino_t s_tinode;
	short s_dinfo[4];
	char s_fname[6], s_fpack[6], s_clean, s_fill[NSBFILL];
	long s_magic, s_type;
};

#define S_CLEAN 0x46
#define S_S3MAGIC 0x2b5544L
#define S_B512 1
#define S_B1024 2
#define S_V2 1
#define S_V3 2

#endif
