/* Jumps out of a function. */
#ifndef _SETJMP_H
#define _SETJMP_H

#define _JBLEN 5

typedef int jmp_buf[_JBLEN];

#endif
