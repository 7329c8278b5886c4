import { W_OK } from '../../abi/flags.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { STDIN } from '../runtime/calls.js';
import type { CommandProcess } from '../runtime/command.js';
import { succeeds } from './paths.js';

/** Undefined at the end of the input. It reads no further than the answer, as other programs may share the input. */
export function* ask(
  self: CommandProcess,
  question: ByteString,
  to: 'stdout' | 'stderr' = 'stderr',
): Sleeping<boolean | undefined> {
  yield* to === 'stdout' ? self.stdout.write(question) : self.printError(question);
  return (yield* self.reader(STDIN, 1).line())?.startsWith('y');
}

/** Whether the file is write-protected, and there is someone to ask before it goes. */
export function* needsConsent(self: CommandProcess, path: ByteString): Sleeping<boolean> {
  return !(yield* succeeds(self.access(path, W_OK))) && (yield* self.isTerminal(STDIN));
}
