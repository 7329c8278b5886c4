import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';

export interface Token {
  readonly kind: 'word' | 'operator' | 'end';
  readonly text: ByteString;
  /** A digit that stood right before "<" or ">". */
  readonly descriptor?: number;
}

/** Gives the next line with its newline, or undefined at the end. */
export type LineSource = () => Sleeping<ByteString | undefined>;

/** Ends in a backslash that is not itself quoted. */
export const CONTINUED_LINE = /(?<!\\)(\\\\)*\\\n$/;

const END: Token = { kind: 'end', text: '' };
const ENDS_WORD = ' \t\n;&()|^<>';
const MAY_BE_DOUBLED = ';&|<>';

/** Splits input into words and operators. It never reads a line before it needs one. */
export class Lexer {
  private line: ByteString = '';
  private at = 0;
  private isAtEnd = false;
  private hasSeenNewline = false;
  /** For messages. As on XENIX it is one too high once a look ahead has met the newline. */
  lineNumber = 1;

  constructor(private readonly source: LineSource) {}

  *next(): Sleeping<Token> {
    const first = yield* this.skipBlanks();
    if (first === '') return END;
    if (!ENDS_WORD.includes(first)) return yield* this.word();
    this.at++;
    const isDoubled = MAY_BE_DOUBLED.includes(first) && (yield* this.accept(first));
    return { kind: 'operator', text: isDoubled ? first + first : first };
  }

  /** Takes the very next character, if it is this one. */
  *accept(character: string): Sleeping<boolean> {
    if ((yield* this.peek()) !== character) return false;
    this.at++;
    return true;
  }

  /** Passes blanks and a comment, and answers the character after them. */
  *skipBlanks(): Sleeping<string> {
    let character: string;
    while ((character = yield* this.peek()) === ' ' || character === '\t') this.at++;
    if (character !== '#') return character;
    this.at = this.line.endsWith('\n') ? this.line.length - 1 : this.line.length;
    return yield* this.peek();
  }

  /** The next line as it stands, for a here-document. It is empty only at the end. */
  *rawLine(): Sleeping<ByteString> {
    yield* this.readLine();
    if (this.line.endsWith('\n')) this.lineNumber++;
    this.at = this.line.length;
    return this.line;
  }

  private *word(): Sleeping<Token> {
    let text = '';
    let character: string;
    while ((character = yield* this.peek()) !== '' && !ENDS_WORD.includes(character)) {
      text += this.take();
      if (character === "'") text += yield* this.singleQuoted();
      else if (character === '"' || character === '`') text += yield* this.enclosed(character);
    }
    const isDescriptor = /^\d$/.test(text) && (character === '<' || character === '>');
    return isDescriptor ? { ...(yield* this.next()), descriptor: Number(text) } : { kind: 'word', text };
  }

  /** Up to and with the closing quote. No other kind of quote counts on the way, and the end of input closes it. */
  private *enclosed(quote: string): Sleeping<ByteString> {
    let text = '';
    for (let last = ''; last !== quote && (yield* this.peek()) !== '';) text += last = this.take();
    return text;
  }

  private *singleQuoted(): Sleeping<ByteString> {
    let text = '';
    for (let last = ''; last !== "'" && (last = yield* this.peekRaw()) !== ''; this.at++) text += last;
    return text;
  }

  /** The character that was peeked at. A backslash brings the next with it. */
  private take(): string {
    const start = this.at;
    this.at = Math.min(this.line.length, start + (this.line[start] === '\\' ? 2 : 1));
    return this.line.slice(start, this.at);
  }

  /** The next character, after any backslash that joins two lines. It is empty at the end. */
  private *peek(): Sleeping<string> {
    for (;;) {
      const character = yield* this.peekRaw();
      if (character !== '\\' || this.line[this.at + 1] !== '\n') return character;
      this.at += 2;
      this.lineNumber++;
    }
  }

  private *peekRaw(): Sleeping<string> {
    while (this.at >= this.line.length && !this.isAtEnd) yield* this.readLine();
    const character = this.line.charAt(this.at);
    if (character === '\n' && !this.hasSeenNewline) {
      this.hasSeenNewline = true;
      this.lineNumber++;
    }
    return character;
  }

  private *readLine(): Sleeping<void> {
    const line = this.isAtEnd ? undefined : yield* this.source();
    this.isAtEnd = line === undefined;
    this.line = line?.replaceAll('\0', '') ?? '';
    this.at = 0;
    this.hasSeenNewline = false;
  }
}
