/* The maths library. */
#ifndef _MATH_H
#define _MATH_H

#define HUGE 1.7976931348623149e308
#define LOGHUGE 309

extern double exp(), log(), log10(), pow(), sqrt(), hypot(), cabs();
extern double sin(), cos(), tan(), asin(), acos(), atan(), atan2(), sinh(), cosh(), tanh();
extern double fabs(), floor(), ceil(), fmod(), frexp(), ldexp(), modf(), atof();
extern double j0(), j1(), jn(), y0(), y1(), yn(), erf(), erfc(), gamma();
extern int signgam;

#endif
