/* What the other headers share. */
#ifndef _STDDEF_H
#define _STDDEF_H

#ifndef NULL
#define NULL 0
#endif

#ifndef size_t
typedef unsigned size_t;
#endif

#endif
