/* Processes, pipes, signals and files through the C library. */
#include <stdio.h>
#include <signal.h>
#include <setjmp.h>
#include <sys/types.h>
#include <sys/stat.h>

extern int errno;
jmp_buf back;

caught(number) { longjmp(back, number); }
compare(a, b) int *a, *b; { return *a - *b; }

main()
{
	int ends[2], values[8], status, i;
	struct stat about;
	FILE *file;

	pipe(ends);
	if (fork() == 0) {
		for (i = 0; i < 8; i++)
			values[i] = i * 37 % 11;
		write(ends[1], (char *)values, sizeof values);
		_exit(7);
	}
	wait(&status);
	read(ends[0], (char *)values, sizeof values);
	qsort((char *)values, 8, sizeof(int), compare);
	for (i = 0; i < 8; i++)
		printf("%d ", values[i]);
	printf("status %x\n", status);
	signal(SIGTERM, caught);
	if ((i = setjmp(back)) == 0)
		kill(getpid(), SIGTERM);
	printf("signal %d\n", i);
	file = fopen("sparse", "w");
	fseek(file, 70000L, 0);
	putc('x', file);
	fclose(file);
	stat("sparse", &about);
	printf("size %ld\n", about.st_size);
	i = open("sparse/below", 0);
	printf("open %d errno %d\n", i, errno);
	return 0;
}
