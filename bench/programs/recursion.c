/* Recursion: Fibonacci numbers, Takeuchi's function and the eight queens. */
#include "bench.h"

fibonacci(n)
{
	return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
}

takeuchi(x, y, z)
{
	if (y >= x)
		return z;
	return takeuchi(takeuchi(x - 1, y, z), takeuchi(y - 1, z, x), takeuchi(z - 1, x, y));
}

queens(columns, rising, falling)
{
	int square, ways = 0;

	if (columns == 0xff)
		return 1;
	for (square = 1; square <= 0x80; square <<= 1)
		if (!(square & (columns | rising | falling)))
			ways += queens(columns | square, (rising | square) << 1, (falling | square) >> 1);
	return ways;
}

main(argc, argv)
char **argv;
{
	long rounds = number(argv[1]), check = 0;

	while (rounds-- > 0)
		check += fibonacci(21) + takeuchi(18, 12, 6) + queens(0, 0, 0);
	report(check);
	return 0;
}
