/* Two-dimensional arrays: the game of life, and the shortest paths between all points of a graph. */
#include "bench.h"

#define SIDE 40

char cells[SIDE][SIDE], following[SIDE][SIDE];
int distance[SIDE][SIDE];

generation()
{
	int row, column, down, across, around, alive = 0;

	for (row = 1; row < SIDE - 1; row++)
		for (column = 1; column < SIDE - 1; column++) {
			around = 0;
			for (down = -1; down <= 1; down++)
				for (across = -1; across <= 1; across++)
					around += cells[row + down][column + across];
			following[row][column] = around == 3 || around == 4 && cells[row][column];
		}
	for (row = 0; row < SIDE; row++)
		for (column = 0; column < SIDE; column++)
			alive += cells[row][column] = following[row][column];
	return alive;
}

shorten()
{
	int via, from, to, length;

	for (via = 0; via < SIDE; via++)
		for (from = 0; from < SIDE; from++)
			for (to = 0; to < SIDE; to++) {
				length = distance[from][via] + distance[via][to];
				if (length < distance[from][to])
					distance[from][to] = length;
			}
	return distance[1][SIDE - 1];
}

main(argc, argv)
char **argv;
{
	long rounds = number(argv[1]), check = 0;
	int row, column, step;

	while (rounds-- > 0) {
		for (row = 0; row < SIDE; row++)
			for (column = 0; column < SIDE; column++) {
				distance[row][column] = next_random();
				cells[row][column] = distance[row][column] < 1500;
			}
		for (step = 0; step < 5; step++)
			check += generation();
		check += shorten();
	}
	report(check);
	return 0;
}
