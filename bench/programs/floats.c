/* Floating point: a row of the Mandelbrot set, and compound interest. */
#include "bench.h"

escape_time(real, imaginary)
double real, imaginary;
{
	double x = 0.0, y = 0.0, next_x;
	int steps;

	for (steps = 0; steps < 64 && x * x + y * y < 4.0; steps++) {
		next_x = x * x - y * y + real;
		y = 2.0 * x * y + imaginary;
		x = next_x;
	}
	return steps;
}

/* What is still owed on a loan after thirty years, in cents. */
long owed(percent)
double percent;
{
	double balance = 50000.0;
	int month;

	for (month = 0; month < 360; month++)
		balance = balance + balance * percent / 1200.0 - 320.0;
	return (long)(balance * 100.0);
}

main(argc, argv)
char **argv;
{
	long rounds = number(argv[1]), check = 0;
	int row, column;

	while (rounds-- > 0) {
		row = (int)(rounds % 40);
		for (column = 0; column < 80; column++)
			check += escape_time(column / 32.0 - 2.0, row / 40.0);
		check += owed(5.0 + row / 8.0);
	}
	report(check);
	return 0;
}
