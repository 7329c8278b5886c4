/* Terminal settings in the older, Seventh Edition form. */
#ifndef _SGTTY_H
#define _SGTTY_H

#include <sys/ioctl.h>
#include <sys/speeds.h>

#ifndef _SYS_TTOLD_H
struct sgttyb {
	char sg_ispeed, sg_ospeed, sg_erase, sg_kill;
	short sg_flags;
};
#endif

struct tchars {
	char t_intrc, t_quitc, t_startc, t_stopc, t_eofc, t_brkc;
};

#define gtty(fd, settings) ioctl(fd, TIOCGETP, settings)
#define stty(fd, settings) ioctl(fd, TIOCSETP, settings)

#define TANDEM 01
#define CBREAK 02
#define LCASE 04
#define ECHO 010
#define CRMOD 020
#define RAW 040
#define ODDP 0100
#define EVENP 0200
#define ANYP 0300
#define NLDELAY 01400
#define TBDELAY 06000
#define XTABS 06000
#define CRDELAY 030000
#define VTDELAY 040000
#define BSDELAY 0100000
#define ALLDELAY 0177400

/* termio.h has other values for these names, and takes precedence. */
#ifndef _TERMIO_H
#define NL0 0
#define NL1 0400
#define TAB0 0
#define TAB1 02000
#define TAB2 04000
#define CR0 0
#define CR1 010000
#define CR2 020000
#define CR3 030000
#define FF0 0
#define FF1 040000
#define BS0 0
#define BS1 0100000
#endif
#define NL2 01000
#define NL3 01400

#endif
