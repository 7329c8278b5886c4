/* Terminal settings. */
#ifndef _TERMIO_H
#define _TERMIO_H

#include <sys/ioctl.h>
#include <sys/speeds.h>

#define NCC 8

struct termio {
	unsigned short c_iflag, c_oflag, c_cflag, c_lflag;
	char c_line;
	unsigned char c_cc[NCC];
};

/* Places in c_cc, and their usual contents. */
#define VINTR 0
#define VQUIT 1
#define VERASE 2
#define VKILL 3
#define VEOF 4
#define VEOL 5
#define VEOL2 6
#define VSWTCH 7
#define VMIN VEOF
#define VTIME VEOL
#define VCEOF NCC
#define VCEOL (NCC + 1)
#define CNUL 0
#define CDEL 0377
#define CESC 0134
#define CINTR 0177
#define CQUIT 034
#define CERASE 010
#define CKILL 025
#define CEOF 04
#define CSTART 021
#define CSTOP 023

/* c_iflag */
#define IGNBRK 01
#define BRKINT 02
#define IGNPAR 04
#define PARMRK 010
#define INPCK 020
#define ISTRIP 040
#define INLCR 0100
#define IGNCR 0200
#define ICRNL 0400
#define IUCLC 01000
#define IXON 02000
#define IXANY 04000
#define IXOFF 010000

/* c_oflag. sgtty.h has other values for some of the delays. */
#undef TAB1
#undef TAB2
#undef CR1
#undef CR2
#undef CR3
#undef FF1
#undef BS1
#define OPOST 01
#define OLCUC 02
#define ONLCR 04
#define OCRNL 010
#define ONOCR 020
#define ONLRET 040
#define OFILL 0100
#define OFDEL 0200
#define NLDLY 0400
#define NL0 0
#define NL1 0400
#define CRDLY 03000
#define CR0 0
#define CR1 01000
#define CR2 02000
#define CR3 03000
#define TABDLY 014000
#define TAB0 0
#define TAB1 04000
#define TAB2 010000
#define TAB3 014000
#define BSDLY 020000
#define BS0 0
#define BS1 020000
#define VTDLY 040000
#define VT0 0
#define VT1 040000
#define FFDLY 0100000
#define FF0 0
#define FF1 0100000

/* c_cflag */
#define CBAUD 017
#define SSPEED B9600
#define CSIZE 060
#define CS5 0
#define CS6 020
#define CS7 040
#define CS8 060
#define CSTOPB 0100
#define CREAD 0200
#define PARENB 0400
#define PARODD 01000
#define HUPCL 02000
#define CLOCAL 04000

/* c_lflag */
#define ISIG 01
#define ICANON 02
#define XCASE 04
#define ECHO 010
#define ECHOE 020
#define ECHOK 040
#define ECHONL 0100
#define NOFLSH 0200
#define XCLUDE 0100000

#endif
