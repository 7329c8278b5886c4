#include <errno.h>
#include <malloc.h>
#include <unistd.h>
#include <sys/ndir.h>
#include <sys/stat.h>

#define NAME_SIZE 14

DIR *opendir(path)
char *path;
{
	struct stat status;
	DIR *directory;
	int fd = open(path, 0);

	if (fd < 0)
		return 0;
	if (fstat(fd, &status) == 0) {
		if ((status.st_mode & S_IFMT) != S_IFDIR)
			errno = ENOTDIR;
		else if (directory = (DIR *)malloc(sizeof(DIR))) {
			directory->dd_fd = fd;
			return directory;
		}
	}
	close(fd);
	return 0;
}

struct direct *readdir(directory)
DIR *directory;
{
	struct direct *entry = &directory->dd_entry;
	struct { ino_t number; char name[NAME_SIZE]; } slot;

	do
		if (read(directory->dd_fd, &slot, sizeof slot) != sizeof slot)
			return 0;
	while (slot.number == 0);
	entry->d_ino = slot.number;
	memcpy(entry->d_name, slot.name, NAME_SIZE);
	entry->d_name[NAME_SIZE] = 0;
	entry->d_namlen = strlen(entry->d_name);
	entry->d_reclen = DIRSIZ(entry);
	return entry;
}

long telldir(directory)
DIR *directory;
{
	return lseek(directory->dd_fd, 0L, 1);
}

seekdir(directory, place)
DIR *directory;
long place;
{
	lseek(directory->dd_fd, place, 0);
}

closedir(directory)
DIR *directory;
{
	int fd = directory->dd_fd;

	free(directory);
	return close(fd);
}
