char *lfind(key, base, count, size, compare)
char *key, *base;
unsigned *count, size;
int (*compare)();
{
	unsigned left;

	for (left = *count; left > 0; left--, base += size)
		if ((*compare)(key, base) == 0)
			return base;
	return 0;
}
