/* The System V place for termio.h. */
#ifndef _SYS_TERMIO_H
#define _SYS_TERMIO_H

#include <termio.h>

#endif
