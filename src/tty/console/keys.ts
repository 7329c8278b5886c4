import type { ByteString } from '../../base/bytes.js';

type FunctionKey = `F${1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10 | 11 | 12}`;
// prettier-ignore
type Letter = 'A' | 'B' | 'C' | 'D' | 'E' | 'F' | 'G' | 'H' | 'I' | 'J' | 'K' | 'L' | 'M'
  | 'N' | 'O' | 'P' | 'Q' | 'R' | 'S' | 'T' | 'U' | 'V' | 'W' | 'X' | 'Y' | 'Z';

const MODIFIERS = ['', 'Shift+', 'Ctrl+', 'Ctrl+Shift+'] as const;
const FUNCTION_KEYS = 12;
/** In the order of the console's table, after the function keys. */
// prettier-ignore
const KEYPAD = [
  'Home', 'Up', 'PageUp', 'KeypadMinus', 'Left', 'Center', 'Right', 'KeypadPlus', 'End', 'Down', 'PageDown', 'Insert',
] as const;
const FIXED_KEYS = {
  Enter: '\r',
  Tab: '\t',
  'Shift+Tab': '\x1b[Z',
  Backspace: '\b',
  Delete: '\x7f',
  Escape: '\x1b',
  KeypadEnter: '\r',
  KeypadPeriod: '.',
  KeypadComma: ',',
  KeypadStar: '*',
  KeypadSlash: '/',
} as const;

export type Key =
  | `${(typeof MODIFIERS)[number]}${FunctionKey}`
  | (typeof KEYPAD)[number]
  | keyof typeof FIXED_KEYS
  | `Keypad${0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9}`
  | `Ctrl+${Letter | '\\' | ']' | '^' | '_'}`;

/** Each follows ESC [, but for the keypad's minus and plus. */
const LAST_CHARACTERS = 'MNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz@[\\]^_`{HAI-DEC+FBGL';
const PROGRAMMABLE_KEYS = 96;

/** What each programmable key sends until a program changes it. */
export function defaultKeyStrings(): ByteString[] {
  return Array.from({ length: PROGRAMMABLE_KEYS }, (_, index) => {
    const last = LAST_CHARACTERS.charAt(index);
    return '-+'.includes(last) ? last : `\x1b[${last}`;
  });
}

export function functionKey(number: number, shift: boolean, control: boolean): Key {
  return `${MODIFIERS[Number(shift) + 2 * Number(control)]}F${number}` as Key;
}

/** The number of a function key, and what is held down with it. */
export function partsOfFunctionKey(
  key: Key,
): { number: number; shift: boolean; control: boolean } | undefined {
  const match = /^(Ctrl\+)?(Shift\+)?F(\d+)$/.exec(key);
  return match ? { number: Number(match[3]), shift: !!match[2], control: !!match[1] } : undefined;
}

const PROGRAMMABLE_NAMES: readonly string[] = [
  ...MODIFIERS.flatMap((modifier) =>
    Array.from({ length: FUNCTION_KEYS }, (_, index) => `${modifier}F${index + 1}`),
  ),
  ...KEYPAD,
];

/** The key for which the console, or a terminal that copies it, sends ESC [ and this character. */
export function keyOfConsoleSequence(last: string): Key | undefined {
  return PROGRAMMABLE_NAMES[LAST_CHARACTERS.indexOf(last)] as Key | undefined;
}

/** What the console sends. Undefined for a name that is no Key. */
export function stringOfKey(key: string, keyStrings: readonly ByteString[]): ByteString | undefined {
  if (Object.hasOwn(FIXED_KEYS, key)) return FIXED_KEYS[key as keyof typeof FIXED_KEYS];
  if (/^Ctrl\+[A-Z\\\]^_]$/.test(key)) return String.fromCharCode(key.charCodeAt(key.length - 1) & 0x1f);
  if (/^Keypad\d$/.test(key)) return key.slice(-1);
  return keyStrings[PROGRAMMABLE_NAMES.indexOf(key)];
}
