#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static usable(folder)
char *folder;
{
	return folder && *folder && access(folder, 3) == 0;
}

char *tempnam(folder, prefix)
char *folder, *prefix;
{
	static unsigned made;
	char *name;

	if (usable(getenv("TMPDIR")))
		folder = getenv("TMPDIR");
	else if (!usable(folder))
		folder = usable(P_tmpdir) ? P_tmpdir : "/tmp";
	if (!(name = malloc(strlen(folder) + 16)))
		return 0;
	sprintf(name, "%s%s%.5s%03xXXXXXX", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", prefix ? prefix : "", made++ & 0xfff);
	return mktemp(name);
}
