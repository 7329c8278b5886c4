import type { ByteString } from '../../base/bytes.js';
import { partsOfFunctionKey } from '../console/keys.js';
import type { Key } from '../console/keys.js';

/** What each sends, and the character by which a program redefines it. */
const EDITING: Partial<Record<Key, readonly [text: ByteString, code: string]>> = {
  Escape: ['\x1b', ' '],
  Tab: ['\t', '!'],
  Backspace: ['\b', '"'],
  Delete: ['\x7f', '#'],
  Enter: ['\r', '$'],
  'Shift+Tab': ['\x1bI', '&'],
  Home: ['\x1e', '*'],
  Up: ['\x0b', '+'],
  Down: ['\n', ','],
  Left: ['\b', '-'],
  Right: ['\x0c', '.'],
  Insert: ['\x1bQ', ''],
  End: ['\x1bT', ''],
  PageUp: ['\x1bJ', ''],
  PageDown: ['\x1bK', ''],
  Center: ['', ''],
};

const FUNCTION_KEYS = 16;
/** A PC has twelve, so Ctrl with F1 to F4 stands for the other four. */
const CONTROL_OFFSET = 12;
/** Ctrl with these stands for the keys that a PC lacks: Ins Line, Del Line, Del Char, Clr Scrn, Ins, Repl, Print, Send. */
const OTHER_KEYS = 'ERWYqrP7';

export class WyseKeyboard {
  private readonly defined = new Map<string, ByteString>();

  /** An empty definition brings back the key's own. */
  define(code: string, text: ByteString): void {
    if (text === '') this.defined.delete(code);
    else this.defined.set(code, text);
  }

  definitionOf(code: string): ByteString {
    return this.defined.get(code) ?? '';
  }

  forgetDefinitions(): void {
    this.defined.clear();
  }

  stringOf(key: Key): ByteString | undefined {
    const parts = partsOfFunctionKey(key);
    if (!parts) return this.defined.get(EDITING[key]?.[1] ?? '') ?? EDITING[key]?.[0];
    const index = parts.number - 1 + (parts.control ? CONTROL_OFFSET : 0);
    if (index >= FUNCTION_KEYS) return `\x1b${OTHER_KEYS[index - FUNCTION_KEYS]}`;
    const code = String.fromCharCode((parts.shift ? '`' : '@').charCodeAt(0) + index);
    return this.defined.get(code) ?? `\x01${code}\r`;
  }
}

export function isWyseFunctionKey(key: Key): boolean {
  const parts = partsOfFunctionKey(key);
  return parts !== undefined && (!parts.control || parts.number + CONTROL_OFFSET <= FUNCTION_KEYS);
}
