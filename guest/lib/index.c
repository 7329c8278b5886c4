#include <string.h>

char *index(text, character)
char *text;
{
	return strchr(text, character);
}
