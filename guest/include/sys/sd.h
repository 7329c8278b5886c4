/* The System V place for sd.h. */
#ifndef _SYS_SD_H
#define _SYS_SD_H

#include <sd.h>

#endif
