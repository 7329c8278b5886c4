/* Jump tables: a stack machine that counts the steps of Collatz's sequence. */
#include "bench.h"

enum { HALT, PUSH, LOAD, STORE, ADD, TIMES, AND, HALVE, EQUAL, JUMP, IF_ZERO, COPY, DROP };
enum { VALUE, STEPS };

char program[] = {
	/*  0 */ LOAD, VALUE, PUSH, 1, EQUAL, IF_ZERO, 8, HALT,
	/*  8 */ LOAD, STEPS, PUSH, 1, ADD, STORE, STEPS,
	/* 15 */ LOAD, VALUE, COPY, PUSH, 1, AND, IF_ZERO, 33,
	/* 23 */ PUSH, 3, TIMES, PUSH, 1, ADD, STORE, VALUE, JUMP, 0,
	/* 33 */ HALVE, COPY, STORE, VALUE, DROP, JUMP, 0
};

unsigned variables[2];

interpret()
{
	unsigned stack[16];
	register unsigned *top = stack;
	register char *next = program;

	for (;;)
		switch (*next++) {
		case HALT: return;
		case PUSH: *++top = *next++; break;
		case LOAD: *++top = variables[*next++]; break;
		case STORE: variables[*next++] = *top--; break;
		case ADD: top--; *top += top[1]; break;
		case TIMES: top--; *top *= top[1]; break;
		case AND: top--; *top &= top[1]; break;
		case HALVE: *top >>= 1; break;
		case EQUAL: top--; *top = *top == top[1]; break;
		case JUMP: next = program + *next; break;
		case IF_ZERO: next = *top-- ? next + 1 : program + *next; break;
		case COPY: top++; *top = top[-1]; break;
		case DROP: top--; break;
		}
}

main(argc, argv)
char **argv;
{
	long rounds = number(argv[1]), check = 0;
	int start;

	/* From any start up to here, the sequence stays within 16 bits. */
	while (rounds-- > 0)
		for (start = 1; start <= 700; start++) {
			variables[VALUE] = start;
			variables[STEPS] = 0;
			interpret();
			check += variables[STEPS];
		}
	report(check);
	return 0;
}
