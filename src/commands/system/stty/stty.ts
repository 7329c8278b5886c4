/** stty. words.ts is its vocabulary, and reports.ts its three forms of output. */
import type { ByteString } from '../../../base/bytes.js';
import { ASCII, type Modes } from '../../../tty/termio.js';
import { STDIN } from '../../runtime/calls.js';
import type { Command } from '../../runtime/command.js';
import { CommandError, UsageError } from '../../runtime/errors.js';
import { fullReport, savedForm, shortReport } from './reports.js';
import {
  CHARACTERS,
  COMBINATIONS,
  COUNTS,
  DISPLAY_COMMANDS,
  FIELDS,
  SETTINGS,
  UNDEFINED_CHARACTER,
} from './words.js';

const REPORTS = new Map([
  ['', shortReport],
  ['-a', fullReport],
  ['-g', savedForm],
]);
const SAVED_FORM = /^([\da-f]{1,4}:){4}([\da-f]{1,2}:){7}[\da-f]{1,2}$/i;
const CONTROL_MASK = 0x1f;
const MAX_COUNT = 0xff;

function characterIn(name: string, word: ByteString | undefined): number {
  if (word === undefined) throw new CommandError(`${name} needs a character`);
  if (word === '^?') return ASCII.delete;
  if (word === '^-') return UNDEFINED_CHARACTER;
  return word.startsWith('^') ? word.charCodeAt(1) & CONTROL_MASK : word.charCodeAt(0) || 0;
}

function countIn(name: string, word = ''): number {
  if (/^\d+$/.test(word) && Number(word) <= MAX_COUNT) return Number(word);
  throw new CommandError(`${name} needs a number up to ${MAX_COUNT}`);
}

/** Changes `modes`, and answers the ioctl commands for the display. */
function apply(modes: Modes, words: ByteString[]): number[] {
  const commands: number[] = [];
  for (let word; (word = words.shift()) !== undefined;) {
    const setting = SETTINGS.get(word);
    if (setting) modes[setting.field] = (modes[setting.field] & ~setting.mask) | setting.value;
    else if (COMBINATIONS.has(word)) apply(modes, COMBINATIONS.get(word)!.split(' '));
    else if (CHARACTERS.has(word))
      modes.characters[CHARACTERS.get(word)!.at] = characterIn(word, words.shift());
    else if (COUNTS.has(word)) modes.characters[COUNTS.get(word)!] = countIn(word, words.shift());
    else if (word === 'line') modes.discipline = countIn(word, words.shift());
    else if (DISPLAY_COMMANDS.has(word)) commands.push(DISPLAY_COMMANDS.get(word)!);
    else if (SAVED_FORM.test(word)) {
      const values = word.split(':').map((value) => parseInt(value, 16));
      for (const field of FIELDS) modes[field] = values.shift()!;
      modes.characters = values;
    } else throw new UsageError(`unknown mode: ${word}`);
  }
  return commands;
}

export const stty: Command = function* (self) {
  const words = self.args.slice(1);
  const modes = yield* self.getTermio(STDIN);
  const report = REPORTS.get(words.join(' '));
  if (report) yield* self.stdout.write(`${report(modes)}\n`);
  else if (/^-.?$/.test(words.join(' '))) throw new UsageError('usage: stty [-ag] [modes]');
  else {
    for (const command of apply(modes, words)) yield* self.ioctl(STDIN, command);
    yield* self.setTermio(STDIN, modes);
  }
  return 0;
};
