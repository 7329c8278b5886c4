import { EACCES, EAGAIN, EEXIST, EIO, ENFILE, ENOENT, ENOSPC, Errno, ERRNOS } from '../../abi/errno.js';

/** Host errors that XENIX lacks, or uses for something else. The others go by name. */
const NEAREST: Readonly<Record<string, Errno>> = {
  EDQUOT: ENOSPC,
  ENOTEMPTY: EEXIST,
  ELOOP: ENOENT,
  ENAMETOOLONG: ENOENT,
  ESTALE: ENOENT,
  EMFILE: ENFILE,
  ENOTSUP: EACCES,
  EWOULDBLOCK: EAGAIN,
};

/** Node 20 has no name for Linux's EDQUOT. */
const LINUX_QUOTA_EXCEEDED = -122;

/** An error that did not come from the host's file system is a bug, and is thrown on as it is. */
export function toErrno(error: unknown): Errno {
  if (error instanceof Errno) return error;
  const { code, errno } = error as NodeJS.ErrnoException;
  if (typeof code !== 'string' || code.startsWith('ERR_')) throw error;
  if (errno === LINUX_QUOTA_EXCEEDED) return ENOSPC;
  return NEAREST[code] ?? ERRNOS.find(({ name }) => name === code) ?? EIO;
}

export function onHost<Result>(call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    throw toErrno(error);
  }
}
