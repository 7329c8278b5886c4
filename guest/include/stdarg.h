/* Functions with a varying number of arguments, in the ANSI style. */
#ifndef _STDARG_H
#define _STDARG_H

typedef char *va_list;

#define va_start(list, last) ((list) = (va_list)&(last) + (sizeof(last) + 1 & ~1))
#define va_arg(list, type) (*(type *)(((list) += sizeof(type)) - sizeof(type)))
#define va_end(list)

#endif
