import type { ByteString } from '../../base/bytes.js';
import { ShellError } from './unwinding.js';

/** In the order that $- shows them. */
const LETTERS = 'xnvtierkuhfas';
/** These can be given only to sh itself, and nothing turns them off. */
const AT_START_ONLY = 'sicr';

export function isOptionWord(word: ByteString | undefined): word is ByteString {
  return word !== undefined && /^[-+]/.test(word);
}

/** Applies a word such as "-ex" or "+v". Only the first argument of sh or set can be one. */
export function applyOptions(options: Set<string>, word: ByteString, by: 'sh' | 'set'): void {
  if (word.startsWith('--')) return;
  const letters = (word === '-' ? 'xv' : word.slice(1)).split('');
  const turnsOff = word === '-' || word.startsWith('+');
  for (const letter of letters) {
    const isFixed = AT_START_ONLY.includes(letter);
    if (turnsOff) {
      if (!isFixed) options.delete(letter);
    } else if (isFixed ? by === 'sh' : LETTERS.includes(letter)) options.add(letter);
    else throw new ShellError(word, 'bad option(s)');
  }
}

export function optionLetters(options: ReadonlySet<string>): string {
  return LETTERS.replace(/./g, (letter) => (options.has(letter) ? letter : ''));
}
