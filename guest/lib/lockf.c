#include <errno.h>
#include <unistd.h>
#include <sys/locking.h>

lockf(fd, function, size)
long size;
{
	switch (function) {
	case F_ULOCK:
		return _locking(fd, LK_UNLCK, size);
	case F_LOCK:
		return _locking(fd, LK_LOCK, size);
	case F_TLOCK:
		return _locking(fd, LK_NBLCK, size);
#ifdef M_SYSV
	case F_TEST:
		return _locking(fd, LK_TESTLK, size);
#endif
	}
	errno = EINVAL;
	return -1;
}
