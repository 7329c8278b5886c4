import type { ByteString } from '../../base/bytes.js';
import type { Key } from './keys.js';

export const TERMINAL_TYPES = ['console', 'vt100', 'wyse60'] as const;
export type TerminalType = (typeof TERMINAL_TYPES)[number];

/** What one make of terminal does with the bytes that it is sent, and with its keys. */
export interface Emulation {
  interpret(byte: number): void;
  /** Undefined where the key sends what it does on the console. */
  stringOfKey?(key: Key): ByteString | undefined;
  /** Whether what a key would send goes to the screen instead. `key` is absent for typed text. */
  keepsKey?(text: ByteString, key?: Key): boolean;
}
