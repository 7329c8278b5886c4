/* The types that system calls use. */
#ifndef _SYS_TYPES_H
#define _SYS_TYPES_H

/* Makefiles name a type with -D for systems that lack it. */
#ifndef uchar_t
typedef unsigned char uchar_t;
#endif
#ifndef ushort
typedef unsigned short ushort;
#endif
#ifndef ulong_t
typedef unsigned long ulong_t;
#endif
#ifndef ino_t
typedef unsigned short ino_t;
#endif
#ifndef dev_t
typedef short dev_t;
#endif
#ifndef cnt_t
typedef char cnt_t;
#endif
#ifndef daddr_t
typedef long daddr_t;
#endif
#ifndef off_t
typedef long off_t;
#endif
#ifndef paddr_t
typedef long paddr_t;
#endif
#ifndef time_t
typedef long time_t;
#endif
#ifndef caddr_t
typedef char *caddr_t;
#endif
#ifndef label_t
typedef int label_t[6];
#endif
#ifndef mloc_t
typedef unsigned short mloc_t;
#endif
#ifndef msize_t
typedef unsigned short msize_t;
#endif
#ifndef physadr
typedef struct { int r[1]; } *physadr;
#endif
#if defined(M_SYSV) && !defined(key_t)
typedef long key_t;
#endif

/* An address in another process, for ptrace. */
struct saddr {
	ushort sa_seg;
	long sa_off;
};

#define GETUCHAR(value) (value)
#define GETULONG(value) (value)
#define major(device) ((int)((unsigned)(device) >> 8))
#define minor(device) ((device) & 0xff)
#define makedev(high, low) ((dev_t)((high) << 8 | (low)))

#endif
