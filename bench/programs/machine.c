/* An interpreter of a stack machine, whose state is in global variables. It follows Collatz sequences. */
#include "bench.h"

#define PUSH 0
#define LOAD 1
#define STORE 2
#define ADD 3
#define TIMES 4
#define HALVE 5
#define AND 6
#define LESS 7
#define JUMP 8
#define UNLESS 9
#define STOP 10

char program[] = {
	PUSH, 1, LOAD, 0, LESS, UNLESS, 44,
	LOAD, 1, PUSH, 1, ADD, STORE, 1,
	LOAD, 0, PUSH, 1, AND, UNLESS, 37,
	LOAD, 0, PUSH, 3, TIMES, PUSH, 1, ADD, HALVE, STORE, 0, JUMP, 0, STOP, STOP, STOP,
	LOAD, 0, HALVE, STORE, 0, JUMP, 0, STOP
};
int stack[16], variables[2], *top;
char *next;

run()
{
	top = stack;
	next = program;
	for (;;)
		switch (*next++) {
		case PUSH: *++top = *next++; break;
		case LOAD: *++top = variables[*next++]; break;
		case STORE: variables[*next++] = *top--; break;
		case ADD: top--; top[0] += top[1]; break;
		case TIMES: top--; top[0] *= top[1]; break;
		case HALVE: *top >>= 1; break;
		case AND: top--; top[0] &= top[1]; break;
		case LESS: top--; top[0] = top[0] < top[1]; break;
		case JUMP: next = program + *next; break;
		case UNLESS: next = *top-- ? next + 1 : program + *next; break;
		default: return;
		}
}

main(argc, argv)
char **argv;
{
	long rounds = number(argv[1]), check = 0;
	int start;

	while (rounds-- > 0)
		for (start = 1; start < 200; start++) {
			variables[0] = start;
			variables[1] = 0;
			run();
			check += variables[1];
		}
	report(check);
	return 0;
}
