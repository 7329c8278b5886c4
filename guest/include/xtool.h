/* What xtool cc adds for tests of the kernel. A far pointer is a long: selector << 16 | offset. */
#ifndef _XTOOL_H
#define _XTOOL_H

/* _trap(ax, bx, cx, si, di) makes a call with these registers. It gives BX:AX, or -1 and errno. */
extern long _trap();

/* _far(pointer) gives the far form of a pointer. */
extern long _far();

/* _farcopy(to, from, count) copies bytes between far pointers. */
extern int _farcopy();

extern long execseg();

#endif
