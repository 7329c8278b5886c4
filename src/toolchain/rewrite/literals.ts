import type { Token, Tokens } from './tokens.js';
import { CHAR, convert, DOUBLE, INT } from './types.js';
import type { Type } from './types.js';

export interface Literal {
  readonly type: Type;
  readonly value?: number;
}

const CHARACTER = /\\(?:[0-7]{1,3}|x[\da-fA-F]{1,2}|[^])|[^]/g;
const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

function codeOf(character: string): number {
  if (character.length === 1) return character.charCodeAt(0);
  if (/^\\[0-7]/.test(character)) return parseInt(character.slice(1), 8) & 0xff;
  if (/^\\x./.test(character)) return parseInt(character.slice(2), 16);
  return ESCAPES[character[1]] ?? character.charCodeAt(1);
}

function codesOf({ text }: Token): number[] {
  return (text.slice(1, -1).replaceAll('\\\n', '').match(CHARACTER) ?? []).map(codeOf);
}

/** Takes a string, with any that follow it. */
export function takeString(tokens: Tokens): number[] {
  const parts = [];
  while (tokens.peek().kind === 'string') parts.push(codesOf(tokens.next()));
  return parts.flat();
}

function readString(tokens: Tokens): Literal {
  const first = tokens.position;
  const codes = takeString(tokens);
  const escaped = codes.map((code) => `\\${code.toString(8).padStart(3, '0')}`);
  tokens.replace(tokens.since(first), `((signed char *)"${escaped.join('')}")`);
  return { type: { kind: 'array', target: CHAR, length: codes.length + 1 } };
}

function readCharacter(token: Token): Literal {
  const codes = codesOf(token);
  const packed = codes.reduce((sum, code) => (sum << 8) | code, 0);
  const value = convert(packed, codes.length > 1 ? INT : CHAR);
  if (codes.length > 0) token.output = `(${value})`;
  return { type: INT, value };
}

function readNumber(token: Token): Literal {
  const [, digits, suffix] = /^(0x[\da-f]+|\d+)([ul]*)$/i.exec(token.text) ?? [];
  if (digits === undefined) {
    token.output = token.text.replace(/[fl]$/i, '');
    return { type: DOUBLE, value: Number(token.output) };
  }
  const value = /^0\d/.test(digits) ? parseInt(digits, 8) : Number(digits);
  const unsigned = /u/i.test(suffix);
  const long = /l/i.test(suffix) || value > (unsigned || digits.startsWith('0') ? 0xffff : 0x7fff);
  token.output = digits + (long ? 'L' : '');
  if (unsigned) token.output = `((unsigned ${long ? 'long' : 'int'})${token.output})`;
  // bcc would take it for an unsigned.
  else if (!long && value > 0x7fff) token.output = `((int)${convert(value, INT)}L)`;
  return { type: { kind: long ? 'long' : 'int', unsigned }, value };
}

/** Also respells the token without what bcc lacks: ANSI escapes and suffixes, and the sign of '\377'. */
export function readLiteral(tokens: Tokens): Literal {
  if (tokens.peek().kind === 'string') return readString(tokens);
  const token = tokens.next();
  return token.kind === 'character' ? readCharacter(token) : readNumber(token);
}
