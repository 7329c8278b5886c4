/* Shared data. */
#ifndef _SD_H
#define _SD_H

#define SD_RDONLY 0
#define SD_WRITE 1
#define SD_CREAT 2
#define SD_UNLOCK 4
#define SD_NOWAIT 8

extern char *sdget();

#endif
