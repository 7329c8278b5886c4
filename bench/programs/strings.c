/* Strings: copying, comparing, hashing and searching, a character at a time. */
#include "bench.h"

#define TEXT_SIZE 8000
#define SLOTS 2048
#define WORD_SIZE 12

char *syllables[] = {"ka", "to", "mi", "ren", "su", "lo", "ath", "e"};
char text[TEXT_SIZE + WORD_SIZE], words[SLOTS][WORD_SIZE];

char *append(to, from)
register char *to, *from;
{
	while (*to = *from++)
		to++;
	return to;
}

compare(a, b)
register char *a, *b;
{
	for (; *a == *b; a++, b++)
		if (!*a)
			return 0;
	return *a - *b;
}

/* Whether the word is new. */
remember(word)
char *word;
{
	register char *at;
	unsigned slot = 0;

	for (at = word; *at; at++)
		slot = 31 * slot + *at;
	for (; words[slot %= SLOTS][0]; slot++)
		if (compare(words[slot], word) == 0)
			return 0;
	append(words[slot], word);
	return 1;
}

occurrences(pattern)
char *pattern;
{
	register char *at, *wanted;
	char *start;
	int count = 0;

	for (start = text; *start; start++) {
		for (at = start, wanted = pattern; *wanted && *at == *wanted; at++)
			wanted++;
		count += !*wanted;
	}
	return count;
}

main(argc, argv)
char **argv;
{
	long rounds = number(argv[1]), check = 0;
	char *end, *word;
	int count;

	while (rounds-- > 0) {
		for (count = 0; count < SLOTS; count++)
			words[count][0] = 0;
		for (end = text; end < text + TEXT_SIZE; end = append(end, " ")) {
			word = end;
			for (count = next_random() % 3; count >= 0; count--)
				end = append(end, syllables[next_random() >> 9]);
			check += remember(word);
		}
		check += occurrences("renka") + occurrences("e to");
	}
	report(check);
	return 0;
}
