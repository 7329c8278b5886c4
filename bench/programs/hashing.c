/* Counts made-up words in a chained hash table, and takes a cyclic redundancy check of them. */
#include "bench.h"

#define BUCKETS 211
#define MOST_WORDS 1500

struct word {
	struct word *next;
	int count;
	char text[8];
} words[MOST_WORDS], *buckets[BUCKETS];
int used;
unsigned crc;

unsigned hash(text)
char *text;
{
	unsigned value = 0;

	while (*text)
		value = (value << 3) + (value >> 11) + *text++;
	return value % BUCKETS;
}

same(one, other)
char *one, *other;
{
	for (; *one == *other; one++, other++)
		if (*one == 0)
			return 1;
	return 0;
}

struct word *find(text)
char *text;
{
	struct word **bucket = &buckets[hash(text)], *word;
	char *to;

	for (word = *bucket; word; word = word->next)
		if (same(word->text, text))
			return word;
	word = &words[used++];
	for (to = word->text; *to++ = *text++;)
		;
	word->count = 0;
	word->next = *bucket;
	return *bucket = word;
}

add_to_crc(text)
char *text;
{
	int bit;

	for (; *text; text++) {
		crc ^= *text;
		for (bit = 0; bit < 8; bit++)
			crc = crc & 1 ? crc >> 1 ^ 0xa001 : crc >> 1;
	}
}

main(argc, argv)
char **argv;
{
	long rounds = number(argv[1]), check = 0;
	char text[8];
	int count, at, length;

	while (rounds-- > 0) {
		for (used = at = 0; at < BUCKETS; at++)
			buckets[at] = 0;
		for (count = 0; count < MOST_WORDS; count++) {
			length = 2 + next_random() % 5;
			for (at = 0; at < length; at++)
				text[at] = 'a' + (next_random() >> 5 & 3);
			text[length] = 0;
			if (++find(text)->count == 1)
				add_to_crc(text);
		}
		check += crc + used;
	}
	report(check);
	return 0;
}
