#include <string.h>

char *rindex(text, character)
char *text;
{
	return strrchr(text, character);
}
