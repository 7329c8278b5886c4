/** A string with one character for each byte, as guest names, paths and arguments are held. */
export type ByteString = string;

const CHARACTERS_PER_STEP = 8192;

export function toByteString(bytes: Uint8Array): ByteString {
  let text = '';
  for (let at = 0; at < bytes.length; at += CHARACTERS_PER_STEP) {
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + CHARACTERS_PER_STEP));
  }
  return text;
}

export function fromByteString(text: ByteString): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** The text up to the first NUL, or all of it. */
export function cString(bytes: Uint8Array): ByteString {
  const end = bytes.indexOf(0);
  return toByteString(end < 0 ? bytes : bytes.subarray(0, end));
}

const NOT_ASCII = /[^\0-\x7f]/;

export function encodeUtf8(text: string): ByteString {
  return NOT_ASCII.test(text) ? toByteString(new TextEncoder().encode(text)) : text;
}

export function decodeUtf8(text: ByteString): string {
  return NOT_ASCII.test(text) ? new TextDecoder().decode(fromByteString(text)) : text;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export function hex(value: number, digits = 1): string {
  return value.toString(16).padStart(digits, '0');
}

/** Escapes all but printable ASCII, so that a guest's text cannot drive the user's terminal. */
export function printable(text: ByteString): string {
  return text.replace(/[^ -~]/g, (character) => `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`);
}

export function isUtf8(text: ByteString): boolean {
  return !/[\x80-\xff]/.test(text) || encodeUtf8(decodeUtf8(text)) === text;
}
