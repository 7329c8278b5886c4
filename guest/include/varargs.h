/* Functions with a varying number of arguments, in the old style. */
#ifndef _VARARGS_H
#define _VARARGS_H

typedef char *va_list;

#define va_dcl int va_alist;
#define va_start(list) ((list) = (va_list)&va_alist)
#define va_arg(list, type) (*(type *)(((list) += sizeof(type)) - sizeof(type)))
#define va_end(list)

#endif
