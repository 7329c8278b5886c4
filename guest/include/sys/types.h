/* The types that system calls use. */
#ifndef _SYS_TYPES_H
#define _SYS_TYPES_H

typedef unsigned char uchar_t;
typedef unsigned short ushort, ino_t;
typedef unsigned long ulong_t;
typedef short dev_t;
typedef long daddr_t, key_t, off_t, paddr_t, time_t;
typedef char *caddr_t;

/* An address in another process, for ptrace. */
struct saddr {
	ushort sa_seg;
	long sa_off;
};

#define major(device) ((int)((unsigned)(device) >> 8))
#define minor(device) ((device) & 0xff)
#define makedev(high, low) ((dev_t)((high) << 8 | (low)))

#endif
