import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { int, pointerTo, text, textPointer } from '../bridge/c-types.js';
import { findInEnvironment } from './find-variable.js';
import { NULL } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { routine } from '../bridge/routine.js';
import { EOF, STDERR, STDIO, streamNumbered } from '../stdio/stream.js';
import { ENVIRON, variable } from '../bridge/variable.js';

export const getenv = routine({
  number: 200,
  args: { name: text },
  result: textPointer,
  uses: [ENVIRON],
  run: (guest, { name }) => findInEnvironment(guest, name),
});

const INDEX = variable({ number: 43, symbol: '_optind', initial: () => [1] });
const COMPLAINING = variable({ number: 44, symbol: '_opterr', initial: () => [1] });
const ARGUMENT = variable({ number: 45, symbol: '_optarg', size: 2 });
const LETTER = variable({ number: 46, symbol: '_optopt', size: 2 });
/** How many letters of the present word have been taken. */
const TAKEN = variable({ number: 47, symbol: 'getopt_taken', size: 2 });
const BAD_OPTION = '?'.charCodeAt(0);

function skipWords(guest: Guest, count: number): void {
  guest.set(INDEX, guest.get(INDEX) + count);
  guest.set(TAKEN, 0);
}

function* complain(guest: Guest, argv: number, problem: string, letter: ByteString): Sleeping<number> {
  const message = `${guest.text(guest.word(argv))}: ${problem} -- ${letter}\n`;
  if (guest.get(COMPLAINING)) yield* streamNumbered(guest, STDERR).write(message);
  return BAD_OPTION;
}

export const getopt = routine({
  number: 201,
  args: { argc: int, argv: pointerTo('char *'), letters: text },
  uses: [INDEX, COMPLAINING, ARGUMENT, LETTER, TAKEN, ...STDIO],
  *run(guest, { argc, argv, letters }) {
    const index = guest.get(INDEX);
    const address = guest.word(argv + 2 * index);
    const word = index < argc ? guest.text(address) : '';
    const position = guest.get(TAKEN) + 1;
    if (word === '--') skipWords(guest, 1);
    if (word === '--' || !word.startsWith('-') || position >= word.length) return EOF;
    const letter = word[position];
    const isLast = position + 1 === word.length;
    const known = letter === ':' ? -1 : letters.indexOf(letter);
    guest.set(LETTER, letter.charCodeAt(0));
    if (known >= 0 && letters[known + 1] === ':') {
      const isMissing = isLast && index + 1 >= argc;
      skipWords(guest, isLast && !isMissing ? 2 : 1);
      if (isMissing) return yield* complain(guest, argv, 'option requires an argument', letter);
      guest.set(ARGUMENT, isLast ? guest.word(argv + 2 * index + 2) : address + position + 1);
    } else {
      if (isLast) skipWords(guest, 1);
      else guest.set(TAKEN, position);
      if (known < 0) return yield* complain(guest, argv, 'illegal option', letter);
      guest.set(ARGUMENT, NULL);
    }
    return letter.charCodeAt(0);
  },
});
