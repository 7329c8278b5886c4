/* Calls through pointers: a heap sort that is given its comparison. */
#include "bench.h"

#define COUNT 2000

struct item {
	int key, weight;
} items[COUNT], *order[COUNT];

by_key(a, b)
struct item *a, *b;
{
	return a->key - b->key;
}

by_weight(a, b)
struct item *a, *b;
{
	return b->weight - a->weight;
}

by_both(a, b)
struct item *a, *b;
{
	return (a->key ^ a->weight) - (b->key ^ b->weight);
}

int (*comparisons[])() = {by_key, by_weight, by_both};

sink(at, end, compare)
int (*compare)();
{
	struct item *held = order[at];
	int child;

	for (; (child = 2 * at + 1) < end; at = child) {
		if (child + 1 < end && (*compare)(order[child], order[child + 1]) < 0)
			child++;
		if ((*compare)(held, order[child]) >= 0)
			break;
		order[at] = order[child];
	}
	order[at] = held;
}

sort(compare)
int (*compare)();
{
	struct item *largest;
	int at;

	for (at = COUNT / 2; at-- > 0;)
		sink(at, COUNT, compare);
	for (at = COUNT; --at > 0;) {
		largest = order[0];
		order[0] = order[at];
		order[at] = largest;
		sink(0, at, compare);
	}
}

main(argc, argv)
char **argv;
{
	long rounds = number(argv[1]);
	unsigned check = 0;
	int at;

	while (rounds-- > 0) {
		for (at = 0; at < COUNT; at++) {
			items[at].key = next_random();
			items[at].weight = next_random();
			order[at] = &items[at];
		}
		sort(comparisons[(int)(rounds % 3)]);
		for (at = 1; at < COUNT; at++)
			check = 3 * check + (*comparisons[order[at]->key % 3])(order[at - 1], order[at]);
	}
	report((long)check);
	return 0;
}
