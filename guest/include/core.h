/* Where things lie in a core file. */
#ifndef _CORE_H
#define _CORE_H

#define TXTRNDSIZ 2048L
#define stacktop(size) 0x10000L
#define stackbas(size) (stacktop(size) - (size))

#endif
