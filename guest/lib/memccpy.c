char *memccpy(target, source, last, count)
char *target, *source;
unsigned count;
{
	while (count--)
		if ((*target++ = *source++) == (char)last)
			return target;
	return 0;
}
