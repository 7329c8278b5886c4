#include <malloc.h>
#include <string.h>
#include <unistd.h>

putenv(setting)
char *setting;
{
	static char **grown;
	char **larger;
	int count, length = strcspn(setting, "=") + 1;

	for (count = 0; environ[count]; count++)
		if (strncmp(environ[count], setting, length) == 0) {
			environ[count] = setting;
			return 0;
		}
	if (!(larger = (char **)malloc((count + 2) * sizeof *larger)))
		return -1;
	memcpy(larger, environ, count * sizeof *larger);
	larger[count] = setting;
	larger[count + 1] = 0;
	if (grown == environ)
		free(grown);
	environ = grown = larger;
	return 0;
}
