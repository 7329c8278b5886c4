#include <errno.h>

#define MAX_PATH 256
#define MAX_ARGUMENTS 256

extern char **environ;

static char *search_path()
{
	char **entry, *text;

	for (entry = environ; (text = *entry) != 0; entry++)
		if (text[0] == 'P' && text[1] == 'A' && text[2] == 'T' && text[3] == 'H' && text[4] == '=')
			return text + 5;
	return ":/bin:/usr/bin";
}

/* A file that the kernel does not know is taken for a shell script. */
static run_script(path, argv)
char *path, **argv;
{
	char *arguments[MAX_ARGUMENTS];
	int count;

	arguments[0] = "sh";
	arguments[1] = path;
	for (count = 1; (arguments[count + 1] = argv[0] ? argv[count] : 0) != 0; count++)
		if (count + 2 == MAX_ARGUMENTS) {
			errno = E2BIG;
			return -1;
		}
	return _execve("/bin/sh", arguments, environ);
}

execvp(name, argv)
char *name, **argv;
{
	char path[MAX_PATH], *rest, *from;
	int length, refused = 0;

	rest = search_path();
	for (from = name; *from; from++)
		if (*from == '/')
			rest = "";
	do {
		for (length = 0; *rest && *rest != ':'; rest++)
			if (length < MAX_PATH - 2)
				path[length++] = *rest;
		if (length > 0)
			path[length++] = '/';
		for (from = name; *from && length < MAX_PATH - 1; from++)
			path[length++] = *from;
		path[length] = 0;
		if (*from)
			errno = ENOENT;
		else
			_execve(path, argv, environ);
		if (errno == ENOEXEC)
			return run_script(path, argv);
		if (errno == E2BIG || errno == ENOMEM || errno == ETXTBSY)
			return -1;
		if (errno == EACCES)
			refused = 1;
	} while (*rest++);
	if (refused)
		errno = EACCES;
	return -1;
}
