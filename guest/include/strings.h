/* string.h, with Version 7's names for strchr and strrchr. */
#ifndef _STRINGS_H
#define _STRINGS_H

#include <string.h>

extern char *index(), *rindex();

#endif
