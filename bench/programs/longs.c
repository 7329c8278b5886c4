/* Long arithmetic: a CRC, Lehmer's random numbers and Euclid's algorithm. */
#include "bench.h"

unsigned long crc_step(crc, byte)
unsigned long crc;
{
	int bit;

	crc ^= byte;
	for (bit = 0; bit < 8; bit++)
		crc = crc & 1 ? crc >> 1 ^ 0xedb88320L : crc >> 1;
	return crc;
}

/* state * 16807 modulo 2^31 - 1, by Schrage's method. */
long lehmer(state)
long state;
{
	state = 16807 * (state % 127773L) - 2836 * (state / 127773L);
	return state > 0 ? state : state + 0x7fffffffL;
}

long common_divisor(a, b)
long a, b;
{
	long rest;

	for (; b != 0; a = b, b = rest)
		rest = a % b;
	return a;
}

main(argc, argv)
char **argv;
{
	long rounds = number(argv[1]), state = 1, previous;
	unsigned long crc = 0;
	int shift;

	while (rounds-- > 0) {
		previous = state;
		state = lehmer(state);
		crc += common_divisor(state, previous >> 14);
		for (shift = 0; shift < 32; shift += 8)
			crc = crc_step(crc, (int)(state >> shift) & 0xff);
	}
	report(crc);
	return 0;
}
