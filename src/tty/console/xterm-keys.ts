import { functionKey, keyOfConsoleSequence } from './keys.js';
import type { Key } from './keys.js';

/** A named key, or text as typed. */
type Keystroke = { readonly key: Key } | { readonly text: string };

const BY_LETTER: Readonly<Record<string, Key | number>> = {
  A: 'Up',
  B: 'Down',
  C: 'Right',
  D: 'Left',
  E: 'Center',
  F: 'End',
  H: 'Home',
  Z: 'Shift+Tab',
  P: 1,
  Q: 2,
  R: 3,
  S: 4,
};
/** After ESC O, from a keypad in application mode. The digits are p to y. */
const KEYPAD_KEYS: Readonly<Record<string, Key>> = {
  M: 'KeypadEnter',
  j: 'KeypadStar',
  k: 'KeypadPlus',
  l: 'KeypadComma',
  m: 'KeypadMinus',
  n: 'KeypadPeriod',
  o: 'KeypadSlash',
};
const EDITING_KEYS: readonly Key[] = ['Home', 'Insert', 'Delete', 'End', 'PageUp', 'PageDown', 'Home', 'End'];
const FUNCTION_KEY_NUMBERS = [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24];
/** rxvt shows Shift and Ctrl in the last character, and xterm as these bits of a parameter less one. */
const SHIFT = 1;
const CONTROL = 4;
const RXVT_MODIFIERS: Readonly<Record<string, number>> = { $: SHIFT, '^': CONTROL, '@': SHIFT | CONTROL };

const SEQUENCE = /^\x1b(?:\[\[[A-E]|\[[[\\\]]|\[[\d;]*[$@-Z^-~]|O[\d;]*[A-FHP-S])/;
/** At other times these are Escape and the start of a word. */
const KEYPAD_SEQUENCE = /^\x1bO[Mj-y]/;
const UNFINISHED_SEQUENCE = /^\x1b(?:\[\[|[[O][\d;]*)?$/;

/**
 * Reads the keys of an xterm, an rxvt, the Linux console, or an emulator of SCO's. `rest` may be the start of a
 * sequence: pass it in again before what comes next or, if nothing does, take it as text. `term` is the window's TERM.
 */
export function decodeXtermKeys(
  input: string,
  { term = '', applicationKeypad = false } = {},
): { keystrokes: Keystroke[]; rest: string } {
  const keystrokes: Keystroke[] = [];
  let rest = input;
  while (rest !== '' && !UNFINISHED_SEQUENCE.test(rest)) {
    const sequence = (SEQUENCE.exec(rest) ?? (applicationKeypad ? KEYPAD_SEQUENCE.exec(rest) : null))?.[0];
    const text = sequence ?? /^[^\x1b\x7f\b]+/.exec(rest)?.[0] ?? rest[0];
    const key = sequence ? keyOf(sequence, term) : text === '\x7f' || text === '\b' ? 'Backspace' : undefined;
    if (key) keystrokes.push({ key });
    else if (!sequence) keystrokes.push({ text });
    rest = rest.slice(text.length);
  }
  return { keystrokes, rest };
}

/** Two windows send a few of SCO's sequences for keys of their own: shifted arrows, and the keypad's 5. */
function isNotSco(final: string, term: string): boolean {
  return (term.startsWith('rxvt') && 'abcd'.includes(final)) || (term === 'linux' && 'GP'.includes(final));
}

function keyOf(sequence: string, term: string): Key | undefined {
  const final = sequence[sequence.length - 1];
  if (sequence === `\x1b[${final}` && final !== 'Z')
    return isNotSco(final, term) ? undefined : keyOfConsoleSequence(final);
  if (sequence[1] === 'O' && final >= 'p') return `Keypad${final.charCodeAt(0) - 'p'.charCodeAt(0)}` as Key;
  if (sequence[1] === 'O' && final in KEYPAD_KEYS) return KEYPAD_KEYS[final];
  if (sequence[2] === '[') return functionKey('ABCDE'.indexOf(final) + 1, false, false);
  const [first, second] = sequence.slice(2, -1).split(';').map(Number);
  const numbered = final === '~' || final in RXVT_MODIFIERS;
  const key = numbered
    ? (EDITING_KEYS[first - 1] ?? FUNCTION_KEY_NUMBERS.indexOf(first) + 1)
    : BY_LETTER[final];
  if (typeof key !== 'number') return key;
  const modifiers = RXVT_MODIFIERS[final] ?? ((second ?? (numbered ? 1 : first)) || 1) - 1;
  return key > 0 ? functionKey(key, (modifiers & SHIFT) !== 0, (modifiers & CONTROL) !== 0) : undefined;
}
