/* Classes of characters. */
#ifndef _CTYPE_H
#define _CTYPE_H

#define _U 01
#define _L 02
#define _N 04
#define _S 010
#define _P 020
#define _C 040
#define _B 0100
#define _X 0200

/* The classes of EOF, then of each character. */
extern unsigned char _ctype[];

#define _is(classes, c) ((int)_ctype[(c) + 1] & (classes))

#define isupper(c) _is(_U, c)
#define islower(c) _is(_L, c)
#define isdigit(c) _is(_N, c)
#define isspace(c) _is(_S, c)
#define ispunct(c) _is(_P, c)
#define iscntrl(c) _is(_C, c)
#define isxdigit(c) _is(_X, c)
#define isalpha(c) _is(_U | _L, c)
#define isalnum(c) _is(_U | _L | _N, c)
#define isgraph(c) _is(_U | _L | _N | _P, c)
#define isprint(c) _is(_U | _L | _N | _P | _B, c)
#define isascii(c) (((c) & ~0x7f) == 0)
#define toascii(c) ((c) & 0x7f)
#define _toupper(c) ((c) - 0x20)
#define _tolower(c) ((c) + 0x20)

extern int toupper(), tolower();

#endif
