/* The commands of ulimit. */
#ifndef _SYS_ULIMIT_H
#define _SYS_ULIMIT_H

#define UL_GFILLIM 1
#define UL_SFILLIM 2
#define UL_GMEMLIM 3
#define UL_GTXTOFF 64

extern long ulimit();

#endif
