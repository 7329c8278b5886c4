/* Three sorts of the same numbers, through pointers: Shell's, a heap sort and quicksort. */
#include "bench.h"

#define COUNT 3000

int numbers[COUNT];

shell_sort(items, count)
int *items;
{
	int gap, next, at, item;

	for (gap = count / 2; gap > 0; gap /= 3)
		for (next = gap; next < count; next++) {
			item = items[next];
			for (at = next; at >= gap && items[at - gap] > item; at -= gap)
				items[at] = items[at - gap];
			items[at] = item;
		}
}

sift(items, parent, count)
int *items;
{
	int child, item = items[parent];

	while ((child = 2 * parent + 1) < count) {
		if (child + 1 < count && items[child + 1] > items[child])
			child++;
		if (items[child] <= item)
			break;
		items[parent] = items[child];
		parent = child;
	}
	items[parent] = item;
}

swap(one, other)
int *one, *other;
{
	int kept = *one;

	*one = *other;
	*other = kept;
}

heap_sort(items, count)
int *items;
{
	int at;

	for (at = count / 2; at-- > 0;)
		sift(items, at, count);
	while (--count > 0) {
		swap(items, items + count);
		sift(items, 0, count);
	}
}

quick_sort(items, count)
int *items;
{
	int *low = items, *high = items + count - 1, pivot;

	if (count < 2)
		return;
	pivot = items[count / 2];
	while (low <= high) {
		while (*low < pivot)
			low++;
		while (*high > pivot)
			high--;
		if (low <= high)
			swap(low++, high--);
	}
	quick_sort(items, (int)(high - items) + 1);
	quick_sort(low, count - (int)(low - items));
}

int (*sorts[])() = { shell_sort, heap_sort, quick_sort };

main(argc, argv)
char **argv;
{
	long rounds = number(argv[1]), check = 0;
	int at;

	while (rounds-- > 0) {
		for (at = 0; at < COUNT; at++)
			numbers[at] = next_random();
		(*sorts[(int)(rounds % 3)])(numbers + 1, COUNT - 1);
		check += numbers[COUNT / 3];
	}
	report(check);
	return 0;
}
