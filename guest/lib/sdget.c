#include <errno.h>
#include <sd.h>

#define MAX_SIZE 0x10000L

/* The kernel takes the size as a limit, in one word. */
char *sdget(path, flags, size, mode)
char *path;
long size;
{
	if ((flags & SD_CREAT) && (size <= 0 || size > MAX_SIZE)) {
		errno = EINVAL;
		return (char *)-1;
	}
	return (char *)_sdget(path, flags, (int)(size - 1), mode);
}
