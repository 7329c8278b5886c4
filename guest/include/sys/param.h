/* Limits of the system, and the shape of its file systems. */
#ifndef _SYS_PARAM_H
#define _SYS_PARAM_H

#include <signal.h>
#include <sys/types.h>

#ifndef NULL
#define NULL 0
#endif

#define HZ 50
#define NBPW sizeof(int)
#define NOFILE 20
#define NCARGS 5120
#define MAXPID 30000
#define MAXUID 60000
#define MAXLINK 1000
#define MAXTTYS 16
#define CANBSIZ 256
#define MSGBUFS 128
#define NZERO 20
#define SSIZE 4096
#define SINCR 1024
#define USIZE 4
#define CDLIMIT 2048L
#define NODEV ((dev_t)-1)

/* A block, a block of block numbers, and a block of inodes. */
#define BSIZE 1024
#define BSHIFT 10
#define BMASK 1023
#define BSLOP 0
#define NINDIR 256
#define NSHIFT 8
#define NMASK 255
#define INOPB 16
#define LINOPB 4

/* The super-block. */
#define SUPERB ((daddr_t)1)
#define NICFREE 100
#define NICINOD 100
#define NSBFILL 370

#define ROOTINO ((ino_t)2)
#ifndef DIRSIZ
#define DIRSIZ 14
#endif

/* An inode's block, and its place there. The first is number 1, in block 2. */
#define itod(number) ((daddr_t)(((unsigned)(number) + 31) / INOPB))
#define itoo(number) ((int)((number) + 31 & 15))

/* Pages of memory. */
#define MMPGSZ 512
#define LMMPGSZ 9
#define NPAGEPS 128

#endif
