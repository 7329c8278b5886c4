/* "kernel getpid|fork|exec|crowd|directory COUNT [PATH]" reports how many of its steps succeeded. */
#include "bench.h"

#define CROWDS 100

long ask_for_id(count)
long count;
{
	long done;
	int self = getpid();

	for (done = 0; done < count && getpid() == self; done++)
		;
	return done;
}

/* Each child runs `program`, if there is one. */
long start_children(count, program)
long count;
char *program;
{
	char *arguments[2];
	long done;
	int child, status;

	arguments[0] = program;
	arguments[1] = 0;
	for (done = 0; done < count; done++) {
		if ((child = fork()) == 0)
			_exit(program ? execve(program, arguments, arguments + 1) : 0);
		if (wait(&status) != child || status != 0)
			break;
	}
	return done;
}

/* Has `count` children alive at once, again and again. */
long gather_crowds(count)
long count;
{
	long done = 0, started;
	int crowd, gate[2], status;

	for (crowd = 0; crowd < CROWDS; crowd++) {
		pipe(gate);
		for (started = 0; started < count; started++)
			if (fork() == 0) {
				close(gate[1]);
				_exit(read(gate[0], &status, 1));
			}
		close(gate[0]);
		close(gate[1]);
		while (wait(&status) > 0)
			done += status == 0;
	}
	return done / CROWDS;
}

char *name_of(index)
{
	static char name[] = "f....";
	int at;

	for (at = 4; at > 0; at--, index >>= 4)
		name[at] = 'a' + (index & 15);
	return name;
}

/* Creates the files, then opens each, then removes each. */
long fill_directory(count)
{
	long done = 0;
	int index;

	for (index = 0; index < count; index++)
		close(creat(name_of(index), 0644));
	for (index = 0; index < count; index++)
		close(open(name_of(index), 0));
	for (index = 0; index < count; index++)
		done += unlink(name_of(index)) == 0;
	return done;
}

main(argc, argv)
char **argv;
{
	long count;

	if (argc < 3)
		return 0;
	count = number(argv[2]);
	switch (argv[1][0]) {
	case 'g': report(ask_for_id(count)); break;
	case 'f': report(start_children(count, (char *)0)); break;
	case 'e': report(start_children(count, argv[0])); break;
	case 'c': report(gather_crowds(count)); break;
	case 'd': report(chdir(argv[3]) == 0 ? fill_directory((int)count) : 0L); break;
	}
	return 0;
}
