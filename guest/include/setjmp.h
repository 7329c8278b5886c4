/* Jumps out of a function. */
#ifndef _SETJMP_H
#define _SETJMP_H

typedef int jmp_buf[5];

#endif
