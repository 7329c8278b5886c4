/* Texts that end in a NUL. */
#ifndef _STRING_H
#define _STRING_H

#include <memory.h>

#ifndef NULL
#define NULL 0
#endif

extern char *strcpy(), *strncpy(), *strcat(), *strncat(), *strdup();
extern char *strchr(), *strrchr(), *strpbrk(), *strtok();
extern int strlen(), strcmp(), strncmp(), strspn(), strcspn();

#endif
