#include <ctype.h>

static digit(character)
{
	if (character < 0 || !isalnum(character))
		return 36;
	return isdigit(character) ? character - '0' : (character | 0x20) - 'a' + 10;
}

long strtol(text, end, base)
char *text, **end;
{
	char *at = text;
	long value = 0;
	int negative;

	while (*at > 0 && isspace(*at))
		at++;
	negative = *at == '-';
	if (negative || *at == '+')
		at++;
	if ((base == 0 || base == 16) && at[0] == '0' && (at[1] | 0x20) == 'x' && digit(at[2]) < 16) {
		base = 16;
		at += 2;
	} else if (base == 0)
		base = *at == '0' ? 8 : 10;
	for (; base <= 36 && digit(*at) < base; text = ++at)
		value = value * base + digit(*at);
	if (end)
		*end = text;
	return negative ? -value : value;
}
