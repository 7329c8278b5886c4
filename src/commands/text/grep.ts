import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import type { Command, CommandProcess } from '../runtime/command.js';
import { CommandError, TROUBLE_STATUS, UsageError } from '../runtime/errors.js';
import { parseOptions, type Options } from '../runtime/options.js';
import type { Reader } from '../runtime/reader.js';
import { closeInput, openInput, orStandardInput, reading, warnOfSurplus, withoutNewline } from './input.js';
import { Matcher } from './patterns/matching.js';
import { parsePattern } from './patterns/parsing.js';

const USAGE = 'usage: grep [ -bchlnsvy ] [ -e expr ] [ -f file ] [ expr ] [ file ... ]';
const NOTHING_FOUND = 1;
const BLOCK_SIZE = 512;

interface Search {
  readonly options: Options;
  readonly matcher: Matcher;
  readonly hasManyFiles: boolean;
}

/** XENIX's grep has one expression: that of the last option, or of the first line of its file. */
function* givenExpression(self: CommandProcess, options: Options): Sleeping<ByteString | undefined> {
  const sources = options.given.filter(([letter]) => 'ef'.includes(letter));
  const [letter, argument] = sources.pop() ?? [];
  yield* warnOfSurplus(
    self,
    sources.map((source) => `-${source.join(' ')}`),
  );
  if (letter !== 'f') return argument;
  const input = yield* openInput(self, argument);
  if (!input) throw new CommandError(`can't open ${argument}`);
  const [first, ...rest] = (yield* reading(argument, input.all())).split('\n');
  yield* input.close();
  if (rest.some(Boolean)) yield* self.warn(`warning: ignored: all but the first line of ${argument}`);
  return first;
}

/** Answers whether any line was selected. */
function* searchFile(
  self: CommandProcess,
  input: Reader,
  name: ByteString,
  { options, matcher, hasManyFiles }: Search,
): Sleeping<boolean> {
  const [inverts, counts, lists, showsBlock, showsNumber] = Array.from('vclbn', (letter) =>
    options.has(letter),
  );
  const label = hasManyFiles && (counts || !options.has('h')) ? `${name}:` : '';
  let [selected, number, offset] = [0, 1, 0];
  for (let text; (text = yield* input.line()); number++, offset += text.length) {
    const line = withoutNewline(text);
    if ((yield* matcher.find(self, line)) === inverts) continue;
    selected++;
    if (counts) continue;
    if (lists) {
      yield* self.stdout.write(`${name}\n`);
      break;
    }
    const block = showsBlock ? `${Math.floor(offset / BLOCK_SIZE)}:` : '';
    yield* self.stdout.write(`${label}${block}${showsNumber ? `${number}:` : ''}${line}\n`);
  }
  if (counts) yield* self.stdout.write(`${label}${selected}\n`);
  return selected > 0;
}

export const grep: Command = function* (self) {
  const options = parseOptions(self, 'bce:f:hlnsvyi', USAGE);
  const names = [...options.operands];
  const expression = (yield* givenExpression(self, options)) ?? names.shift();
  if (expression === undefined) throw new UsageError(USAGE);
  const parsed = parsePattern(expression, { ignoresCase: options.has('y') || options.has('i') });
  if (!parsed || expression === '' || expression.includes('\n')) throw new UsageError('RE error');
  const search = { options, matcher: new Matcher(parsed.pattern), hasManyFiles: names.length > 1 };
  let [hasFound, hasFailed] = [false, false];
  for (const name of orStandardInput(names)) {
    const input = yield* openInput(self, name);
    if (!input) {
      if (!options.has('s')) yield* self.warn(`can't open ${name}`);
      hasFailed = true;
      continue;
    }
    if (yield* reading(name, searchFile(self, input, name ?? '(standard input)', search))) hasFound = true;
    yield* closeInput(self, input);
  }
  return hasFailed ? TROUBLE_STATUS : hasFound ? 0 : NOTHING_FOUND;
};
