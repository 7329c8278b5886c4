import { Errno } from '../../abi/errno.js';
import { isRegular } from '../../abi/file-modes.js';
import { O_RDONLY } from '../../abi/flags.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { STDIN, STDOUT, type Stat } from '../runtime/calls.js';
import type { Command, CommandProcess } from '../runtime/command.js';
import { attempt, errorText } from '../runtime/errors.js';
import { parseOptions, type Options } from '../runtime/options.js';

const USAGE = 'usage: cat -usvte [-|file] ...';
const FAILED = 2;
const HIGH_BIT = 0x80;
const CONTROL_BIT = 0x40;

function visible(character: ByteString, options: Options): ByteString {
  const code = character.charCodeAt(0);
  if (code & HIGH_BIT) return `M-${visible(String.fromCharCode(code & ~HIGH_BIT), options)}`;
  if (character === '\n') return options.has('e') ? '$\n' : character;
  if ('\t\f'.includes(character) && !options.has('t')) return character;
  return character >= ' ' && character <= '~' ? character : `^${String.fromCharCode(code ^ CONTROL_BIT)}`;
}

function* copy(self: CommandProcess, descriptor: number): Sleeping<void> {
  const input = self.reader(descriptor);
  for (let bytes; (bytes = yield* input.bytes());) yield* self.stdout.write(bytes);
}

function* copyVisibly(self: CommandProcess, descriptor: number, options: Options): Sleeping<void> {
  const input = self.reader(descriptor);
  for (let text; (text = yield* input.text());) {
    yield* self.stdout.write(text.replace(/[^ -~]/g, (character) => visible(character, options)));
  }
}

function isSameFile(input: Stat, output: Stat): boolean {
  return isRegular(output.mode) && input.dev === output.dev && input.ino === output.ino;
}

/** Answers what went wrong, if anything did. */
function* show(self: CommandProcess, name: ByteString, options: Options): Sleeping<string | undefined> {
  const descriptor = name === '-' ? STDIN : yield* attempt(self.open(name, O_RDONLY));
  if (descriptor instanceof Errno) return `cannot open ${name}`;
  const same = isSameFile(yield* self.fstat(descriptor), yield* self.fstat(STDOUT));
  const work = options.has('v') ? copyVisibly(self, descriptor, options) : copy(self, descriptor);
  const outcome = same ? undefined : yield* attempt(work);
  if (name !== '-') yield* self.close(descriptor);
  if (same) return `input ${name} is output`;
  return outcome instanceof Errno ? `cannot read ${name}: ${errorText(outcome)}` : undefined;
}

export const cat: Command = function* (self) {
  const options = parseOptions(self, 'usvte', USAGE);
  let status = 0;
  for (const name of options.operands.length > 0 ? options.operands : ['-']) {
    const problem = yield* show(self, name, options);
    if (problem === undefined) continue;
    if (!options.has('s')) yield* self.warn(problem);
    status = FAILED;
  }
  return status;
};
