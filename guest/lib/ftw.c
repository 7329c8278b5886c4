#include <errno.h>
#include <ftw.h>
#include <malloc.h>
#include <unistd.h>
#include <sys/dir.h>
#include <sys/stat.h>

/* `depth` is how many descriptors it may hold at once. */
ftw(path, visit, depth)
char *path;
int (*visit)();
{
	struct stat status;
	struct direct entry;
	long place = 0;
	char *inner, *name;
	int fd, count, result;

	if (stat(path, &status) < 0)
		return errno == EACCES ? (*visit)(path, &status, FTW_NS) : -1;
	if ((status.st_mode & S_IFMT) != S_IFDIR)
		return (*visit)(path, &status, FTW_F);
	if ((fd = open(path, 0)) < 0)
		return errno == EACCES ? (*visit)(path, &status, FTW_DNR) : -1;
	inner = malloc(strlen(path) + DIRSIZ + 2);
	result = inner ? (*visit)(path, &status, FTW_D) : -1;
	while (result == 0 && (count = read(fd, &entry, sizeof entry)) != 0) {
		if (count != sizeof entry) {
			result = -1;
			break;
		}
		place += sizeof entry;
		name = inner + sprintf(inner, *path && path[strlen(path) - 1] == '/' ? "%s" : "%s/", path);
		sprintf(name, "%.*s", DIRSIZ, entry.d_name);
		if (entry.d_ino == 0 || strcmp(name, ".") == 0 || strcmp(name, "..") == 0)
			continue;
		if (depth <= 1)
			close(fd);
		result = ftw(inner, visit, depth - 1);
		if (depth <= 1 && ((fd = open(path, 0)) < 0 || lseek(fd, place, 0) < 0) && result == 0)
			result = -1;
	}
	if (inner)
		free(inner);
	if (fd >= 0)
		close(fd);
	return result;
}
