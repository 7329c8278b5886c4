#include <fcntl.h>
#include <xtool.h>

fcntl(fd, command, argument)
{
#ifdef M_SYSV
	/* On the 286, record locks are modes of locking, which takes a far pointer in place of its size. */
	if (command >= F_GETLK && command <= F_SETLKW)
		return _locking(fd, command, argument ? _far(argument) : 0L);
#endif
	return _fcntl(fd, command, argument);
}
