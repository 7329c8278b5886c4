/* The kernel's place for a.out.h. */
#ifndef _SYS_A_OUT_H
#define _SYS_A_OUT_H

#include <a.out.h>

#endif
