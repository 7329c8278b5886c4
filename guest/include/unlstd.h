/* The name under which IBM shipped unistd.h. */
#ifndef _UNLSTD_H
#define _UNLSTD_H

#include <unistd.h>

#endif
