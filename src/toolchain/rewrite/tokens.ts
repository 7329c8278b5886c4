import type { ByteString } from '../../base/bytes.js';

export interface Token {
  readonly kind: 'word' | 'number' | 'character' | 'string' | 'mark' | 'end';
  readonly text: ByteString;
  /** The blanks, line markers and inline assembly before it, which are passed on untouched. */
  readonly gap: ByteString;
  /** What is written in its place. */
  output: ByteString;
}

/** A run of tokens, by the positions of its first and last. */
export interface Span {
  readonly first: number;
  readonly last: number;
}

export class NotUnderstood extends Error {}

const GAP = /(?:^#asm[^]*?^#endasm.*|^#.*|\s)*/my;
const PATTERNS = [
  ['word', /[A-Za-z_$][\w$]*/y],
  ['number', /0[xX]\w+|\.?\d(?:[eE][-+]|[\w.])*/y],
  ['character', /'(?:\\[^]|[^\\'\n])*'/y],
  ['string', /"(?:\\[^]|[^\\"\n])*"/y],
  // With N defined as -1, the preprocessor makes "--1" of "-N".
  ['mark', /\.\.\.|->|\+\+(?!\d)|--(?!\d)|&&|\|\||(?:<<|>>|[-+*/%&|^<>=!])=?|[^]/y],
] as const;

const OLD_ASSIGNMENT = /=(?:<<|>>|[-+*/%&|^])/y;

function matchAt(pattern: RegExp, source: ByteString, at: number): ByteString {
  pattern.lastIndex = at;
  return pattern.exec(source)?.[0] ?? '';
}

function tokenAt(source: ByteString, at: number, isVersion7: boolean): Token {
  const gap = matchAt(GAP, source, at);
  const old = isVersion7 && matchAt(OLD_ASSIGNMENT, source, at + gap.length);
  if (old) return { kind: 'mark', text: `${old.slice(1)}=`, gap, output: `${old.slice(1)}=` };
  for (const [kind, pattern] of PATTERNS) {
    const text = matchAt(pattern, source, at + gap.length);
    const joins = (text === '-' || text === '+') && !gap && source[at - 1] === text;
    if (text) return { kind, text, gap, output: joins ? ` ${text}` : text };
  }
  return { kind: 'end', text: '', gap, output: '' };
}

/** Preprocessed C, read from left to right and edited in place, so that every line keeps its number. */
export class Tokens {
  position = 0;
  warnings = '';
  private readonly all: Token[] = [];

  constructor(
    source: ByteString,
    readonly isVersion7 = false,
  ) {
    for (let at = 0; this.all.at(-1)?.kind !== 'end';) {
      const token = tokenAt(source, at, isVersion7);
      this.all.push(token);
      at += token.gap.length + token.text.length;
    }
  }

  peek(ahead = 0): Token {
    return this.all[Math.min(this.position + ahead, this.all.length - 1)];
  }

  next(): Token {
    if (this.peek().kind === 'end') this.fail();
    return this.all[this.position++];
  }

  at(...texts: string[]): boolean {
    return texts.includes(this.peek().text);
  }

  accept(...texts: string[]): boolean {
    const found = this.at(...texts);
    if (found) this.position++;
    return found;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.fail(`expected '${text}'`);
  }

  since(first: number): Span {
    return { first, last: this.position - 1 };
  }

  wrap({ first, last }: Span, before: string, after: string): void {
    this.all[first].output = before + this.all[first].output;
    this.all[last].output += after;
  }

  /** As edited so far, on one line. */
  textOf({ first, last }: Span): ByteString {
    return this.all
      .slice(first, last + 1)
      .map(({ output }) => output)
      .join(' ');
  }

  replace({ first, last }: Span, text: string): void {
    for (let index = first; index <= last; index++) this.all[index].output = index === first ? text : '';
  }

  warn(problem: string): void {
    this.warnings += `${this.place()}: warning: ${problem}\n`;
  }

  fail(problem = 'syntax error', advice = ''): never {
    const { kind, text } = this.peek();
    throw new NotUnderstood(
      `${this.place()}: error: ${problem} at ${kind === 'end' ? 'the end' : `'${text}'`}${advice && `; ${advice}`}`,
    );
  }

  toString(): ByteString {
    return this.all.map(({ gap, output }) => gap + output).join('');
  }

  /** As FILE:LINE. */
  place(position = this.position): string {
    let [file, line] = ['', 1];
    const gaps = this.all.slice(0, position + 1).map(({ gap }) => gap);
    for (const [, number, name] of gaps.join('').matchAll(/^# (\d+)(?: "(.*)")?.*\n|\n/gm)) {
      line = number ? Number(number) : line + 1;
      file = name ?? file;
    }
    return `${file}:${line}`;
  }
}
