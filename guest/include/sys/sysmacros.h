/* The System V place for major, minor, makedev, itod and itoo. */
#ifndef _SYS_SYSMACROS_H
#define _SYS_SYSMACROS_H

#include <sys/param.h>

#endif
