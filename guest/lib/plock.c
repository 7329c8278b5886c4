#include <errno.h>
#include <sys/lock.h>

plock(operation)
{
	if (operation != UNLOCK && operation != PROCLOCK && operation != TXTLOCK && operation != DATLOCK) {
		errno = EINVAL;
		return -1;
	}
	return _lock(operation);
}
