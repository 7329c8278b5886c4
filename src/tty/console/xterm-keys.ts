import { functionKey } from './keys.js';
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
const EDITING_KEYS: readonly Key[] = ['Home', 'Insert', 'Delete', 'End', 'PageUp', 'PageDown', 'Home', 'End'];
const FUNCTION_KEY_NUMBERS = [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24];
/** rxvt shows Shift and Ctrl in the last character, and xterm as these bits of a parameter less one. */
const SHIFT = 1;
const CONTROL = 4;
const RXVT_MODIFIERS: Readonly<Record<string, number>> = { $: SHIFT, '^': CONTROL, '@': SHIFT | CONTROL };

const SEQUENCE = /^\x1b(?:\[\[[A-E]|\[[\d;]*[$@-Z^-~]|O[\d;]*[A-FHP-S])/;
const UNFINISHED_SEQUENCE = /^\x1b(?:\[\[|[[O][\d;]*)?$/;

/**
 * Reads the keys of an xterm, an rxvt or the Linux console. `rest` may be the start of a sequence:
 * pass it in again before what comes next or, if nothing does, take it as text.
 */
export function decodeXtermKeys(input: string): { keystrokes: Keystroke[]; rest: string } {
  const keystrokes: Keystroke[] = [];
  let rest = input;
  while (rest !== '' && !UNFINISHED_SEQUENCE.test(rest)) {
    const sequence = SEQUENCE.exec(rest)?.[0];
    const text = sequence ?? /^[^\x1b\x7f\b]+/.exec(rest)?.[0] ?? rest[0];
    const key = sequence ? keyOf(sequence) : text === '\x7f' || text === '\b' ? 'Backspace' : undefined;
    if (key) keystrokes.push({ key });
    else if (!sequence) keystrokes.push({ text });
    rest = rest.slice(text.length);
  }
  return { keystrokes, rest };
}

function keyOf(sequence: string): Key | undefined {
  const final = sequence[sequence.length - 1];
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
