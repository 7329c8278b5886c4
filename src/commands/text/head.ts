/** head and line, which both take lines from the start. */
import { Errno } from '../../abi/errno.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { STDIN } from '../runtime/calls.js';
import type { Command, CommandProcess } from '../runtime/command.js';
import { attempt, errorText, UsageError } from '../runtime/errors.js';
import type { Reader } from '../runtime/reader.js';
import { reading, warnOfSurplus, withoutNewline } from './input.js';

const FAILED = 1;
const USUAL_COUNT = 10;

function* copyLines(self: CommandProcess, input: Reader, count: number): Sleeping<void> {
  for (let left = count, text; left > 0 && (text = yield* input.text());) {
    let end = 0;
    while (left > 0 && (end = text.indexOf('\n', end) + 1) > 0) left--;
    yield* self.stdout.write(left === 0 ? text.slice(0, end) : text);
  }
}

/** A count holds for the files that follow it. */
export const head: Command = function* (self) {
  const words = self.args.slice(1);
  const fileCount = words.filter((word) => !word.startsWith('-')).length;
  let [count, gap] = [USUAL_COUNT, ''];
  for (const word of words) {
    if (word.startsWith('-')) {
      if (!/^-\d+$/.test(word)) throw new UsageError('Badly formed number', FAILED);
      count = Number(word.slice(1));
      continue;
    }
    const descriptor = yield* attempt(self.open(word));
    if (descriptor instanceof Errno) throw new UsageError(`${word}: ${errorText(descriptor)}`, FAILED);
    if (fileCount > 1) yield* self.stdout.write(`${gap}==> ${word} <==\n`);
    gap = '\n';
    yield* reading(word, copyLines(self, self.reader(descriptor), count));
    yield* self.close(descriptor);
  }
  if (fileCount === 0) yield* reading(undefined, copyLines(self, self.stdin, count));
  else yield* warnOfSurplus(self, words.slice(words.findLastIndex((word) => !word.startsWith('-')) + 1));
  return 0;
};

/** It reads no further than the newline, and so leaves the rest for the next command. */
export const line: Command = function* (self) {
  yield* warnOfSurplus(self, self.args.slice(1));
  const text = (yield* reading(undefined, self.reader(STDIN, 1).line())) ?? '';
  yield* self.stdout.write(`${withoutNewline(text)}\n`);
  return text.endsWith('\n') ? 0 : FAILED;
};
