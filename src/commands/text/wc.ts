import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import type { Command } from '../runtime/command.js';
import { TROUBLE_STATUS, UsageError } from '../runtime/errors.js';
import type { Reader } from '../runtime/reader.js';
import { closeInput, openInput, orStandardInput, reading } from './input.js';

const USAGE = 'usage: wc [ -clw ] [ name ... ]';
const [TAB, NEWLINE, SPACE, DELETE] = [0x09, 0x0a, 0x20, 0x7f];

/** Lines, words and characters, by the letters of their options. */
type Counts = Record<string, number>;

/** A byte that is neither printable nor a blank does not begin a word, and does not end one. */
function* count(input: Reader): Sleeping<Counts> {
  let [lines, words, characters, isInWord] = [0, 0, 0, false];
  for (let bytes; (bytes = yield* input.bytes()); characters += bytes.length) {
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte > SPACE && byte < DELETE) {
        if (!isInWord) words++;
        isInWord = true;
      } else if (byte === SPACE || byte === TAB || byte === NEWLINE) isInWord = false;
      if (byte === NEWLINE) lines++;
    }
  }
  return { l: lines, w: words, c: characters };
}

export const wc: Command = function* (self) {
  const names = self.args.slice(1);
  const letters = names[0]?.startsWith('-') ? names.shift()!.slice(1) : 'lwc';
  if (!/^[lwc]+$/.test(letters)) throw new UsageError(USAGE);
  // XENIX's run together from seven digits on. A blank keeps them apart here.
  const column = (value: number, index: number): string => `${index > 0 ? ' ' : ''}${value}`.padStart(7);
  const row = (counts: Counts, name: ByteString | undefined): ByteString =>
    `${Array.from(letters, (letter, index) => column(counts[letter], index)).join('')}${name ? ` ${name}` : ''}\n`;
  const total: Counts = { l: 0, w: 0, c: 0 };
  let status = 0;
  for (const name of orStandardInput(names)) {
    const input = yield* openInput(self, name);
    if (!input) {
      yield* self.warn(`can't open ${name}`);
      status = TROUBLE_STATUS;
      continue;
    }
    const counts = yield* reading(name, count(input));
    yield* closeInput(self, input);
    for (const letter in total) total[letter] += counts[letter];
    yield* self.stdout.write(row(counts, name));
  }
  if (names.length > 1) yield* self.stdout.write(row(total, 'total'));
  return status;
};
