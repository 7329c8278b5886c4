/* Loops over arrays: a sieve and a matrix product. */
#include "bench.h"

#define LIMIT 16000
#define SIDE 24

char composite[LIMIT];
int left[SIDE][SIDE], right[SIDE][SIDE], product[SIDE][SIDE];

count_primes()
{
	register int candidate, multiple;
	int count = 0;

	for (candidate = 0; candidate < LIMIT; candidate++)
		composite[candidate] = 0;
	for (candidate = 2; candidate < LIMIT; candidate++) {
		if (composite[candidate])
			continue;
		count++;
		for (multiple = 2 * candidate; multiple < LIMIT; multiple += candidate)
			composite[multiple] = 1;
	}
	return count;
}

unsigned multiply()
{
	int row, column, step;
	unsigned sum, check = 0;

	for (row = 0; row < SIDE; row++)
		for (column = 0; column < SIDE; column++) {
			sum = 0;
			for (step = 0; step < SIDE; step++)
				sum += left[row][step] * right[step][column];
			check ^= product[row][column] = sum;
		}
	return check;
}

main(argc, argv)
char **argv;
{
	long rounds = number(argv[1]), check = 0;

	while (rounds-- > 0) {
		left[next_random() % SIDE][next_random() % SIDE] = next_random();
		right[next_random() % SIDE][next_random() % SIDE] = next_random();
		check += count_primes() + multiply();
	}
	report(check);
	return 0;
}
