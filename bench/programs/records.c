/* Records and the C library: formats, copies, sorts and frees many small structures. */
#include <stdio.h>
#include "bench.h"

#define COUNT 300

char *malloc(), *strcpy(), *strcat();

struct record {
	char name[24];
	long balance;
	int age;
} *records[COUNT];

by_name(one, other)
struct record **one, **other;
{
	return strcmp((*one)->name, (*other)->name);
}

long interest(record, years)
struct record *record;
{
	return record->balance / 100 * years + record->age % 7;
}

main(argc, argv)
char **argv;
{
	long rounds = number(argv[1]), check = 0;
	struct record fresh;
	int at;

	while (rounds-- > 0) {
		for (at = 0; at < COUNT; at++) {
			fresh.age = next_random() % 90;
			fresh.balance = (long)next_random() * fresh.age;
			sprintf(fresh.name, "%u-%d", next_random(), at);
			strcat(fresh.name, "/account");
			records[at] = (struct record *)malloc(sizeof fresh);
			*records[at] = fresh;
		}
		qsort((char *)records, COUNT, sizeof *records, by_name);
		for (at = 0; at < COUNT; at++) {
			check += interest(records[at], at) + strlen(records[at]->name) + atoi(records[at]->name);
			free((char *)records[at]);
		}
	}
	report(check);
	return 0;
}
