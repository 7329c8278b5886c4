/* Floating point, long arithmetic, the heap and pointers to functions. */
#include <stdio.h>
#include <math.h>

char *malloc();

struct entry {
	struct entry *next;
	long cents;
	float rate;
};

double bell(x) double x; { return exp(-x * x / 2); }

double simpson(f, from, to, steps) double (*f)(), from, to;
{
	double width, sum;
	int i;

	width = (to - from) / steps;
	sum = (*f)(from) + (*f)(to);
	for (i = 1; i < steps; i++)
		sum += (*f)(from + i * width) * (i % 2 ? 4 : 2);
	return sum * width / 3;
}

main(argc, argv) char **argv;
{
	struct entry *list, *e;
	double total, x;
	int i;

	printf("pointers %d %d\n", sizeof(char *), sizeof(int (*)()));
	list = NULL;
	for (i = 1; i <= 200; i++) {
		e = (struct entry *)malloc(sizeof *e);
		e->cents = 1234567L * i % 1000003L;
		e->rate = 1 + i / 700.0;
		e->next = list;
		list = e;
	}
	for (total = 0, e = list; e != NULL; e = e->next)
		total += e->cents * e->rate;
	printf("total %.4f, whole %ld\n", total, (long)total);
	printf("bell %.13f\n", simpson(bell, -4.0, 4.0, 100));
	sscanf(argv[1], "%lf", &x);
	printf("%.13f %.13f %.13f\n", sin(x), cos(x), atan(x));
	printf("%.13f %.13f %.12e\n", sqrt(x), log(x), pow(x, 40.5));
	printf("%g %g %g\n", floor(-x), ceil(x), 1 / (x * 1e10));
	return argc + 40;
}
