// The commands of ioctl(S). Those that only SCO's console knows are with it, in tty/console/ioctls.ts.

// System III's, on a `struct termio`.
export const TCGETA = 0x5401;
export const TCSETA = 0x5402;
export const TCSETAW = 0x5403;
export const TCSETAF = 0x5404;
export const TCSBRK = 0x5405;
export const TCXONC = 0x5406;
export const TCFLSH = 0x5407;

// Version 7's, on a `struct sgttyb` or `struct tchars`.
export const TIOCGETD = 0x7400;
export const TIOCSETD = 0x7401;
export const TIOCHPCL = 0x7402;
export const TIOCGETP = 0x7408;
export const TIOCSETP = 0x7409;
export const TIOCSETN = 0x740a;
export const TIOCEXCL = 0x740d;
export const TIOCNXCL = 0x740e;
export const TIOCFLUSH = 0x7410;
export const TIOCSETC = 0x7411;
export const TIOCGETC = 0x7412;

// On the descriptor itself.
export const FIOCLEX = 0x6601;
export const FIONCLEX = 0x6602;
export const FIORDCHK = 0x6603;

// Our own, from lp to /dev/lp: the names of the printer that is wanted, each ended by a NUL. The job lasts until the close.
export const LP_NAMES = 0x78c0;
export const LP_NAMES_SIZE = 256;
