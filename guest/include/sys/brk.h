/* brkctl. Its far pointers are longs here: see xtool.h. */
#ifndef _SYS_BRK_H
#define _SYS_BRK_H

#define BR_ARGSEG 1
#define BR_NEWSEG 2
#define BR_IMPSEG 3
#define BR_FREESEG 4
#define BR_HUGE 0100

extern long brkctl();

#endif
