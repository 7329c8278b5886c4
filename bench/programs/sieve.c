/* A plain sieve, with every variable in the stack frame. */
#include "bench.h"

#define SIZE 8190

char is_prime[SIZE + 1];

main(argc, argv)
char **argv;
{
	long rounds = number(argv[1]), check = 0;
	int at, multiple, prime, count;

	while (rounds-- > 0) {
		count = 0;
		for (at = 0; at <= SIZE; at++)
			is_prime[at] = 1;
		for (at = 0; at <= SIZE; at++)
			if (is_prime[at]) {
				prime = at + at + 3;
				for (multiple = at + prime; multiple <= SIZE; multiple += prime)
					is_prime[multiple] = 0;
				count++;
			}
		check += count;
	}
	report(check);
	return 0;
}
