// Where commands come from: a string, a file or the keyboard.
import { EINTR, Errno } from '../../abi/errno.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { attempt, errorText } from '../runtime/errors.js';
import { substitute } from './expansion/substitution.js';
import type { Shell } from './shell.js';
import { checkInterrupt, noteSignals } from './signals.js';
import { Lexer, type LineSource } from './syntax/lexer.js';
import { parseAll } from './syntax/parser.js';
import { Tokens } from './syntax/tokens.js';
import type { Node } from './syntax/tree.js';
import { Exit } from './unwinding.js';

/** As much as XENIX's shell reads ahead, which a command that shares its input does not get. */
const READ_SIZE = 128;

export function linesOfText(shell: Shell, text: ByteString): LineSource {
  let at = 0;
  return function* () {
    yield* shell.self.breathe();
    const start = at;
    at = text.indexOf('\n', start) + 1 || text.length;
    return text.slice(start, at) || undefined;
  };
}

/** A signal that has a trap does not end the wait for a line. Its trap is taken after the next command. */
export function linesOfFile(shell: Shell, descriptor: number): LineSource {
  const reader = shell.self.reader(descriptor, READ_SIZE);
  return function* () {
    for (;;) {
      if (noteSignals(shell) && shell.isInteractive) yield* shell.say('\n');
      checkInterrupt(shell, shell.status);
      const line = yield* attempt(reader.line());
      if (!(line instanceof Errno)) return line;
      if (line === EINTR) continue;
      yield* shell.complain(`cannot read commands: ${errorText(line)}`);
      throw new Exit(1);
    }
  };
}

export function tokensOf(shell: Shell, source: LineSource): Tokens {
  return new Tokens(new Lexer(source), {
    expandDelimiter: (word) => substitute(shell, word),
    takesAssignmentsAnywhere: () => shell.options.has('k'),
    showsLineNumbers: !shell.isInteractive,
  });
}

export function parseText(shell: Shell, text: ByteString): Sleeping<Node | undefined> {
  return parseAll(tokensOf(shell, linesOfText(shell, text)));
}
