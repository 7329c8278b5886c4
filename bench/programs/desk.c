/* desk JOB. "compute" never stops. "line" reads what the line discipline echoes, and "key" echoes each key itself. */
#include <termio.h>

main(argc, argv)
char **argv;
{
	struct termio modes;
	long sum = 1;
	char key;

	ioctl(0, TCGETA, &modes);
	if (*argv[1] == 'k') {
		modes.c_lflag = 0;
		modes.c_cc[VMIN] = 1;
		modes.c_cc[VTIME] = 0;
	}
	ioctl(0, TCSETA, &modes);
	write(1, "READY", 5);
	while (*argv[1] == 'c')
		sum = sum * 69069 + 1;
	while (read(0, &key, 1) == 1)
		if (*argv[1] == 'k')
			write(1, &key, 1);
	return 0;
}
