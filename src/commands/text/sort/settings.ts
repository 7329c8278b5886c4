import type { ByteString } from '../../../base/bytes.js';
import { CommandError } from '../../runtime/errors.js';

export const FAILED = 1;
const MAX_KEYS = 9;

/** So many whole fields and then so many characters into the line. */
export interface Position {
  fields: number;
  characters: number;
  skipsBlanks: boolean;
}

export interface Ordering {
  kind: 'text' | 'number' | 'month';
  foldsCase: boolean;
  ignored: RegExp | undefined;
  reversed: boolean;
}

export interface Key extends Ordering {
  readonly start: Position;
  /** Undefined is the end of the line. */
  end: Position | undefined;
}

export interface Settings {
  /** What the options that stand alone ask for. It serves for the whole line, and for keys with no letters. */
  readonly general: Key;
  readonly keys: Key[];
  readonly files: ByteString[];
  action: 'sort' | 'merge' | 'check';
  unique: boolean;
  separator?: ByteString;
  output?: ByteString;
  temporaryDirectory?: ByteString;
}

const lineStart = (): Position => ({ fields: 0, characters: 0, skipsBlanks: false });

function plainKey(): Key {
  const ordering = { kind: 'text', foldsCase: false, ignored: undefined, reversed: false } as const;
  return { ...ordering, start: lineStart(), end: undefined };
}

function refuse(message = 'invalid use of command line options'): never {
  throw new CommandError(message, FAILED);
}

/** Applies a word such as "1.2nr" to one end of a key. Answers whether it had letters. */
function applyWord(word: ByteString, key: Key, position: Position, settings: Settings): boolean {
  let hasLetters = false;
  for (const [part, separator] of word.matchAll(/\.?\d+|\.|t([^]?)|[^]/g)) {
    if (part[0] === '.') position.characters = Number(part.slice(1));
    else if (/^\d/.test(part)) position.fields = Number(part);
    else if (separator !== undefined) settings.separator = separator || undefined;
    else if (part === 'c') settings.action = 'check';
    else if (part === 'm') settings.action = settings.action === 'check' ? 'check' : 'merge';
    else if (part === 'u') settings.unique = true;
    else {
      hasLetters = true;
      if (part === 'd') key.ignored = /[^\t 0-9A-Za-z]/g;
      else if (part === 'i') key.ignored = /[^\t -~]/g;
      else if (part === 'f') key.foldsCase = true;
      else if (part === 'r') key.reversed = true;
      else if (part === 'n' || part === 'M') key.kind = part === 'n' ? 'number' : 'month';
      else if (part !== 'b') refuse();
      if ('bnM'.includes(part)) position.skipsBlanks = true;
    }
  }
  return hasLetters;
}

/** Options and files may come in any order. */
export function readSettings(args: readonly ByteString[]): Settings {
  const settings: Settings = { general: plainKey(), keys: [], files: [], action: 'sort', unique: false };
  const { general, keys, files } = settings;
  const words = args.slice(1);
  /** The latest key, while all that it has is taken from `general`. */
  let inheriting = false;
  const applyToKey = (word: ByteString, side: 'start' | 'end'): void => {
    const key = keys.at(-1) ?? refuse();
    if (side === 'end') key.end ??= { ...lineStart(), skipsBlanks: inheriting && general.start.skipsBlanks };
    if (inheriting && applyWord(word, plainKey(), lineStart(), settings)) {
      Object.assign(key, plainKey(), { start: key.start, end: key.end });
      for (const position of [key.start, key.end]) if (position) position.skipsBlanks = false;
      inheriting = false;
    }
    applyWord(word, key, key[side]!, settings);
  };
  for (let word; (word = words.shift()) !== undefined;) {
    const rest = word.slice(2);
    if (word.startsWith('+')) {
      if (keys.length === MAX_KEYS) refuse('too many keys');
      keys.push({ ...general, start: { ...lineStart(), skipsBlanks: general.start.skipsBlanks } });
      inheriting = true;
      applyToKey(word.slice(1), 'start');
    } else if (word === '-' || !word.startsWith('-')) files.push(word);
    else if (word[1] === 'o')
      settings.output = rest || (words.shift() ?? refuse("can't identify output file"));
    else if (word[1] === 'T') settings.temporaryDirectory = rest || (words.shift() ?? refuse());
    // These size the real one's memory and records.
    else if (/^-(y\d*|z\d+)$/.test(word)) continue;
    else if (/^-[\d.]/.test(word)) applyToKey(word.slice(1), 'end');
    else applyWord(word.slice(1), general, general.start, settings);
  }
  if (files.length === 0) files.push('-');
  if (settings.action === 'check' && files.length > 1) refuse('can check only 1 file');
  return settings;
}
