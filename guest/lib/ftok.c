#include <sys/types.h>
#include <sys/stat.h>

long ftok(path, id)
char *path;
{
	struct stat status;

	if (_stat(path, &status) < 0)
		return -1L;
	return (long)id << 24 | (long)minor(status.st_dev) << 16 | status.st_ino;
}
