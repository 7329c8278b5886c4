import { E2BIG, ENOENT, ENOEXEC, ENOMEM, Errno, ETXTBSY } from '../../../abi/errno.js';
import { toByteString, type ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { attempt } from '../../runtime/errors.js';
import { runAsScript } from '../sh.js';
import type { Shell } from '../shell.js';
import { checkInterrupt } from '../signals.js';
import { ShellError } from '../unwinding.js';
import { candidates } from './search.js';

/** These end the search. */
const REFUSALS = new Map<Errno, string>([
  [ENOMEM, 'too big'],
  [E2BIG, 'arg list too long'],
  [ETXTBSY, 'text busy'],
]);
const HEADER_SIZE = 64;

/** Every kind of program has a zero byte near its start. */
function* isBinary(shell: Shell, path: ByteString): Sleeping<boolean> {
  const descriptor = yield* attempt(shell.self.open(path));
  // Any other failure is reported when the script is opened.
  if (descriptor instanceof Errno) return descriptor === ENOEXEC;
  const header = toByteString(yield* shell.self.read(descriptor, HEADER_SIZE));
  yield* shell.self.close(descriptor);
  return /^[^\n]*\0/.test(header);
}

/** Makes this process the command, which was last seen at `known`. A file that is no program is a script. */
export function* becomeProgram(
  shell: Shell,
  args: readonly ByteString[],
  known?: ByteString,
): Sleeping<never> {
  const [name] = args;
  const environment = shell.variables.environment();
  let problem = 'not found';
  for (const path of new Set([...(known ? [known] : []), ...candidates(shell, name)])) {
    checkInterrupt(shell);
    const failure: Errno = yield* attempt(shell.self.exec(path, args, environment));
    if (failure === ENOEXEC && !(yield* isBinary(shell, path))) return yield* runAsScript(shell, path, args);
    const refusal = REFUSALS.get(failure);
    if (refusal) throw new ShellError(name, refusal);
    if (failure !== ENOENT) problem = 'cannot execute';
  }
  throw new ShellError(name, problem);
}
