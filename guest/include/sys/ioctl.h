/* The commands of ioctl. */
#ifndef _SYS_IOCTL_H
#define _SYS_IOCTL_H

/* The high byte names a family. */
#define IOCTYPE 0xff00
#define TIOC 0x5400
#define tIOC 0x7400
#define fIOC 0x6600
#define LDIOC 0x4400
#define LIOC 0x6c00
#define DIOC 0x6400

#define TCGETA 0x5401
#define TCSETA 0x5402
#define TCSETAW 0x5403
#define TCSETAF 0x5404
#define TCSBRK 0x5405
#define TCXONC 0x5406
#define TCFLSH 0x5407
#define TCDSET 0x5420

#define TIOCGETD 0x7400
#define TIOCSETD 0x7401
#define TIOCHPCL 0x7402
#define TIOCGETP 0x7408
#define TIOCSETP 0x7409
#define TIOCSETN 0x740a
#define TIOCEXCL 0x740d
#define TIOCNXCL 0x740e
#define TIOCFLUSH 0x7410
#define TIOCSETC 0x7411
#define TIOCGETC 0x7412

#define FIOCLEX 0x6601
#define FIONCLEX 0x6602
#define FIORDCHK 0x6603

#define LDOPEN 0x4400
#define LDCLOSE 0x4401
#define LDCHG 0x4402

#define LIOCGETP 0x6c01
#define LIOCSETP 0x6c02
#define LIOCGETS 0x6c05
#define LIOCSETS 0x6c06

#define DIOCGETC 0x6401
#define DIOCGETB 0x6402
#define DIOCSETE 0x6403
#define DIOCGETP 0x6408
#define DIOCSETP 0x6409

#endif
