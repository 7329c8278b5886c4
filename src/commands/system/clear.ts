import { Errno } from '../../abi/errno.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { findEntry, flagIn, numberIn, padded, textIn } from '../../libc-shim/termcap/entries.js';
import { CBAUD } from '../../tty/termio.js';
import { optional, readText } from '../files/paths.js';
import { STDOUT } from '../runtime/calls.js';
import type { Command, CommandProcess } from '../runtime/command.js';
import { attempt, errorText, UsageError } from '../runtime/errors.js';

const USUAL_LINES = 24;

/** The terminal's description, with those that it includes. TERMCAP is that for TERM, or else the path of the file. */
export function* describeTerminal(self: CommandProcess, terminal: ByteString): Sleeping<ByteString> {
  const setting = self.getenv('TERMCAP') ?? '';
  const isPath = setting.startsWith('/');
  const file = yield* optional(readText(self, isPath ? setting : '/etc/termcap'));
  const seen = new Set<ByteString>();
  let whole = '';
  for (let name: ByteString | undefined = terminal; name !== undefined;) {
    const isGiven = !isPath && setting !== '' && seen.size === 0 && name === self.getenv('TERM');
    if (!isGiven && file === undefined) throw new UsageError('Cannot open termcap file', 1);
    const entry: ByteString | undefined = isGiven ? setting : findEntry(file!, name);
    if (entry === undefined || seen.has(name)) throw new UsageError(`Unknown terminal type: ${terminal}`, 1);
    seen.add(name);
    whole += entry;
    name = textIn(entry, 'tc');
  }
  return whole;
}

export const clear: Command = function* (self) {
  const modes = yield* attempt(self.getTermio(STDOUT));
  if (modes instanceof Errno) throw new UsageError(`Not a terminal: ${errorText(modes)}`, 1);
  const terminal = self.args[1] ?? self.getenv('TERM');
  if (terminal === undefined) throw new UsageError('Terminal type not known ("TERM" not set)', 1);
  const entry = yield* describeTerminal(self, terminal);
  const lines = numberIn(entry, 'li') > 0 ? numberIn(entry, 'li') : USUAL_LINES;
  const send = (id: string): ByteString | undefined => {
    const text = textIn(entry, id);
    return text && padded(text, lines, modes.control & CBAUD, textIn(entry, 'pc')?.charCodeAt(0) ?? 0);
  };
  // Paper moves to the next page, and a screen that cannot be cleared scrolls.
  const text = flagIn(entry, 'hc')
    ? (send('ff') ?? '\f')
    : (send('cl') ?? '\n'.repeat(lines) + (send('ho') ?? ''));
  yield* self.stdout.write(text);
  return 0;
};
