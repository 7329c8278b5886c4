/* Reading a directory by names. It cannot be included beside sys/dir.h. */
#ifndef _SYS_NDIR_H
#define _SYS_NDIR_H

#define MAXNAMLEN 255
#ifndef NULL
#define NULL 0
#endif

struct direct {
	long d_ino;
	unsigned short d_reclen, d_namlen;
	char d_name[MAXNAMLEN + 1];
};

#undef DIRSIZ
#define DIRSIZ(entry) ((entry)->d_namlen + 12 & ~3)

typedef struct _dirdesc {
	int dd_fd;
	struct direct dd_entry;
} DIR;

extern DIR *opendir();
extern struct direct *readdir();
extern long telldir();

#define rewinddir(directory) seekdir(directory, 0L)

#endif
