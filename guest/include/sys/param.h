/* Limits of the system. */
#ifndef _SYS_PARAM_H
#define _SYS_PARAM_H

#include <sys/types.h>

#define HZ 50
#define NOFILE 20
#define NCARGS 5120
#define MAXPID 30000
#define MAXLINK 1000
#define BSIZE 512
#define ROOTINO 2
#ifndef DIRSIZ
#define DIRSIZ 14
#endif
#ifndef NULL
#define NULL 0
#endif

#endif
