import type { ByteString } from '../../base/bytes.js';
import { partsOfFunctionKey } from '../console/keys.js';
import type { Key } from '../console/keys.js';

const ARROWS: Partial<Record<Key, string>> = { Up: 'A', Down: 'B', Right: 'C', Left: 'D' };
/** A VT100 has none of these. Home is as XENIX's termcap has it, and the others are the VT220's. */
const EDITING: Partial<Record<Key, ByteString>> = {
  Home: '\x1b[H',
  Insert: '\x1b[2~',
  End: '\x1b[4~',
  PageUp: '\x1b[5~',
  PageDown: '\x1b[6~',
  Center: '',
};
/** A PC has plus where a VT100 has its comma. */
const KEYPAD: Partial<Record<Key, string>> = {
  KeypadEnter: 'M',
  KeypadComma: 'l',
  KeypadPlus: 'l',
  KeypadMinus: 'm',
  KeypadPeriod: 'n',
};
/** PF1 to PF4, the keypad's keys that terminfo calls F5 to F10, and its minus and Enter. */
const FUNCTION_KEYS = 'PQRStuvlwxmM';
/** For keyboards without a keypad: its 1 to 9, 0, period and comma. */
const SHIFTED_FUNCTION_KEYS = 'qrstuvwxypnl';

export interface KeyboardModes {
  readonly vt52: boolean;
  readonly applicationCursor: boolean;
  readonly applicationKeypad: boolean;
  readonly newLine: boolean;
}

export function stringOfVt100Key(key: Key, modes: KeyboardModes): ByteString | undefined {
  const arrow = ARROWS[key];
  if (arrow) return `\x1b${modes.vt52 ? '' : modes.applicationCursor ? 'O' : '['}${arrow}`;
  const code = keypadCode(key, modes.applicationKeypad);
  if (code === '') return '';
  if (code) return `\x1b${!modes.vt52 ? 'O' : 'PQRS'.includes(code) ? '' : '?'}${code}`;
  if (key === 'Enter' || key === 'KeypadEnter') return modes.newLine ? '\r\n' : '\r';
  return EDITING[key];
}

function keypadCode(key: Key, applicationKeypad: boolean): string | undefined {
  const parts = partsOfFunctionKey(key);
  if (parts)
    return parts.control ? '' : (parts.shift ? SHIFTED_FUNCTION_KEYS : FUNCTION_KEYS)[parts.number - 1];
  if (!applicationKeypad) return undefined;
  return /^Keypad\d$/.test(key) ? 'pqrstuvwxy'[Number(key.at(-1))] : KEYPAD[key];
}
