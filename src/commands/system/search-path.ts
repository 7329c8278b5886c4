import { EACCES, ENOENT, ENOEXEC, ENOTDIR, type Errno } from '../../abi/errno.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import type { CommandProcess } from '../runtime/command.js';
import { attempt } from '../runtime/errors.js';

const DEFAULT_PATH = ':/bin:/usr/bin';

/** As execvp(S): it searches PATH, and gives a file that is no program to the shell. It comes back only to say why not. */
export function* execSearching(
  self: CommandProcess,
  args: readonly ByteString[],
  environment = self.environment,
): Sleeping<Errno> {
  const [name, ...rest] = args;
  const search =
    environment.find((entry) => entry.startsWith('PATH='))?.slice('PATH='.length) ?? DEFAULT_PATH;
  let failure: Errno = ENOENT;
  for (const directory of name.includes('/') ? [''] : search.split(':')) {
    const path = directory === '' ? name : `${directory}/${name}`;
    const error = yield* attempt(self.exec(path, args, environment));
    if (error === ENOEXEC) return yield* attempt(self.exec('/bin/sh', ['sh', path, ...rest], environment));
    if (error === EACCES) failure = error;
    else if (error !== ENOENT && error !== ENOTDIR) return error;
  }
  return failure;
}
