/* The limits of numbers. */
#ifndef _VALUES_H
#define _VALUES_H

#define BITSPERBYTE 8
#define BITS(type) (8 * sizeof(type))
#define HIBITS ((short)0x8000)
#define HIBITI 0x8000
#define HIBITL 0x80000000L
#define MAXSHORT 32767
#define MAXINT 32767
#define MAXLONG 2147483647L

#define MAXDOUBLE 1.7976931348623147e308
#define MINDOUBLE 4.9406564584124654e-324
#ifndef MAXFLOAT
#define MAXFLOAT ((float)3.4028234663852886e38)
#endif
#define MINFLOAT ((float)1.4012984643248171e-45)
#define DSIGNIF 53
#define FSIGNIF 24
#define DMAXEXP 1024
#define FMAXEXP 128
#define DMINEXP (-1073)
#define FMINEXP (-148)

#endif
