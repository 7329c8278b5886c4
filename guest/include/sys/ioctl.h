/* The commands of ioctl. */
#ifndef _SYS_IOCTL_H
#define _SYS_IOCTL_H

#define TCGETA 0x5401
#define TCSETA 0x5402
#define TCSETAW 0x5403
#define TCSETAF 0x5404
#define TCSBRK 0x5405
#define TCXONC 0x5406
#define TCFLSH 0x5407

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

#endif
