/* sgtty.h's structures, with flags whose names do not clash with termio.h's. */
#ifndef _SYS_TTOLD_H
#define _SYS_TTOLD_H

#ifndef _SGTTY_H
struct sgttyb {
	char sg_ispeed, sg_ospeed, sg_erase, sg_kill;
	short sg_flags;
};
#endif

struct tc {
	char t_intrc, t_quitc, t_startc, t_stopc, t_eofc, t_brkc;
};

#define O_TANDEM 01
#define O_CBREAK 02
#define O_LCASE 04
#define O_ECHO 010
#define O_CRMOD 020
#define O_RAW 040
#define O_ODDP 0100
#define O_EVENP 0200
#define O_NLDELAY 01400
#define O_NL1 0400
#define O_NL2 01000
#define O_TBDELAY 05000
#define O_TAB1 01000
#define O_TAB2 04000
#define O_XTABS 06000
#define O_CRDELAY 030000
#define O_CR1 010000
#define O_CR2 020000
#define O_VTDELAY 040000
#define O_BSDELAY 0100000

#endif
