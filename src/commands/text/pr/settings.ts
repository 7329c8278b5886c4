import type { ByteString } from '../../../base/bytes.js';
import { CommandError } from '../../runtime/errors.js';

export const FAILED = 1;
export const MARGIN = 5;
const USUAL = { length: 66, width: 72, tabGap: 8, digits: 5 };

/** The argument of -e, -i or -n. */
export interface Marker {
  readonly character: ByteString;
  readonly size: number;
}

export interface Settings {
  files: ByteString[];
  firstPage: number;
  length: number;
  width?: number;
  offset: number;
  title?: ByteString;
  columns: number;
  order: 'down' | 'across' | 'merged';
  separator?: ByteString;
  inputTabs?: Marker;
  outputTabs?: Marker;
  numbers?: Marker;
  /** Those of the options that take no argument. */
  readonly flags: Set<string>;
}

/** One option of a word, with its argument. */
const OPTION = /(\d+)|([einx])(\D?)(\d*)|([lwo])(\d*)|(s)([^]?)|[^]/gi;
const USUAL_TABS = { character: '\t', size: USUAL.tabGap };

function applyWord(settings: Settings, word: ByteString, following: ByteString[]): void {
  for (const [whole, count, marked, character, size, sized, amount, , separator] of word
    .slice(1)
    .matchAll(OPTION)) {
    const letter = whole[0].toLowerCase();
    if (count) settings[word[0] === '+' ? 'firstPage' : 'columns'] = Number(count) || 1;
    else if (marked) {
      const setting = letter === 'e' ? 'inputTabs' : letter === 'i' ? 'outputTabs' : 'numbers';
      const usual = setting === 'numbers' ? USUAL.digits : USUAL.tabGap;
      settings[setting] = {
        character: character || (settings[setting]?.character ?? '\t'),
        size: Number(size) || usual,
      };
    } else if (sized) {
      if (letter === 'l') settings.length = Number(amount) || USUAL.length;
      else if (letter === 'w') settings.width = Number(amount) || undefined;
      else settings.offset = Number(amount);
    } else if (letter === 's') settings.separator = separator || '\t';
    else if (letter === 'h') settings.title = following.shift();
    else if (letter === 'a' || letter === 'm') settings.order = letter === 'a' ? 'across' : 'merged';
    // XENIX takes b, j and q, and does nothing with them.
    else if ('dfprtbjq'.includes(letter)) settings.flags.add(letter);
    else throw new CommandError('bad option', FAILED);
  }
}

/** Options may come anywhere, and hold for all the files. */
export function readSettings(args: readonly ByteString[]): Settings {
  const settings: Settings = {
    files: [],
    firstPage: 1,
    length: USUAL.length,
    offset: 0,
    columns: 1,
    order: 'down',
    flags: new Set(),
  };
  const words = args.slice(1);
  for (let word; (word = words.shift()) !== undefined;) {
    if (/^(\+|-.)/s.test(word)) applyWord(settings, word, words);
    else settings.files.push(word);
  }
  if (settings.files.length === 0) settings.files.push('-');
  if (settings.order === 'merged') settings.columns = settings.files.length;
  if (settings.length <= 2 * MARGIN) settings.flags.add('t');
  if (settings.columns > 1) {
    settings.inputTabs ??= USUAL_TABS;
    settings.outputTabs ??= USUAL_TABS;
  }
  return settings;
}

/** The room for a line's text. */
export function columnWidth({ columns, width, separator, numbers, order, outputTabs }: Settings): number {
  if (columns === 1 || (separator && !width)) return Infinity;
  const { character, size } = numbers ?? { size: 0 };
  const gap = outputTabs!.size;
  const numberWidth = character === '\t' ? size + gap - (size % gap) : size + Number(size > 0);
  const room = (width ?? USUAL.width) - (order === 'merged' ? 1 : columns) * numberWidth;
  const each = Math.floor((room - columns + 1) / columns);
  if (each < 1) throw new CommandError('width too small', FAILED);
  return each;
}
