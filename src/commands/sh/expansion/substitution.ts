// The first step of expanding a word: quotes become marks on the characters that they cover, and parameters and
// `commands` are replaced. All in one pass from left to right, so what is substituted is never scanned again.
import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { EMPTY_QUOTES, markQuoted, unmark, type MarkedText } from '../../wildcards.js';
import { nested } from '../nesting.js';
import { optionLetters } from '../options.js';
import { commandOutput } from '../run/pipes.js';
import type { Shell } from '../shell.js';
import type { Word } from '../syntax/tree.js';
import { ShellError } from '../unwinding.js';

const SPECIAL = /[\\'"`$]/;
const PARAMETER = /[A-Za-z_]\w*|[\d*@#?$!-]/y;
const ORDINARY_RUN = /[^\\'"`$}]+/y;
const NEWLINES = ['\n', markQuoted('\n')];

function badSubstitution(): ShellError {
  return new ShellError(undefined, 'bad substitution');
}

function valueOf(shell: Shell, name: string): ByteString | undefined {
  if (name === '#') return `${shell.parameters.length}`;
  if (name === '?') return `${shell.status}`;
  if (name === '$') return `${shell.pid}`;
  if (name === '!') return shell.lastBackground?.toString();
  if (name === '-') return optionLetters(shell.options);
  if (name === '0') return shell.name;
  if (name === '*' || name === '@') return shell.parameters[0];
  if (/^\d/.test(name)) return shell.parameters[Number(name) - 1];
  const variable = shell.variables.find(name);
  if (variable?.body) throw badSubstitution();
  return variable?.value;
}

class Substitution {
  private at = 0;
  private result: MarkedText = '';
  private inQuotes = false;
  private sawQuotes = false;

  /** In a here-document, quotes are ordinary characters. */
  constructor(
    private readonly shell: Shell,
    private readonly text: ByteString,
    private readonly isDocument: boolean,
  ) {}

  *whole(): Sleeping<MarkedText> {
    while (this.at < this.text.length) yield* this.step(false);
    return this.result === '' && this.sawQuotes ? EMPTY_QUOTES : this.result;
  }

  private add(text: ByteString): void {
    this.result += this.inQuotes ? markQuoted(text) : text;
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private accept(character: string): boolean {
    if (this.text[this.at] !== character) return false;
    this.at++;
    return true;
  }

  private *step(inBraces: boolean): Sleeping<void> {
    const character = this.match(ORDINARY_RUN) ?? this.text[this.at++];
    if (character === '\\') this.result += this.escaped();
    else if (character === '$') yield* this.parameter();
    else if (character === '`') yield* this.command();
    else if (character === "'" && !this.inQuotes && !this.isDocument) {
      this.sawQuotes ||= this.text[this.at] === "'";
      this.result += this.singleQuoted();
    } else if (character === '"' && (inBraces || !this.isDocument)) {
      this.inQuotes = !this.inQuotes;
      this.sawQuotes = true;
    } else this.add(character);
  }

  /** After a backslash. */
  private escaped(): MarkedText {
    const next = this.text.charAt(this.at);
    const quotable = this.inQuotes ? '$`\\"' : this.isDocument ? '$`\\' : next;
    if (!quotable.includes(next)) return markQuoted('\\');
    this.at++;
    return markQuoted(next);
  }

  private singleQuoted(): MarkedText {
    const inside = this.match(/[^']*/y)!;
    this.at++;
    return markQuoted(inside);
  }

  /** After an opening backquote. */
  private commandText(): ByteString {
    let command = '';
    while (this.at < this.text.length && !this.accept('`')) {
      this.match(this.inQuotes ? /\\(?=[$`\\"])/y : /\\(?=[$`\\])/y);
      command += this.text[this.at++];
    }
    return command;
  }

  private *command(): Sleeping<void> {
    this.add(yield* commandOutput(this.shell, this.commandText()));
    // Newlines from before the command go too, if it wrote nothing else.
    let end = this.result.length;
    while (NEWLINES.includes(this.result[end - 1])) end--;
    this.result = this.result.slice(0, end);
  }

  /** After a dollar sign. */
  private *parameter(): Sleeping<void> {
    const isBraced = this.accept('{');
    const name = this.match(PARAMETER);
    if (name === undefined) {
      if (isBraced) throw badSubstitution();
      return this.add('$');
    }
    const value = valueOf(this.shell, name);
    const needsText = isBraced && this.accept(':');
    const isSet = needsText ? Boolean(value) : value !== undefined;
    if (isBraced && !this.accept('}')) return yield* nested(this.conditional(name, isSet));
    if (value !== undefined) return this.addValue(name);
    if (this.shell.options.has('u')) throw new ShellError(name === '!' ? '' : name, 'parameter not set');
  }

  private addValue(name: string): void {
    const values = name === '*' || name === '@' ? this.shell.parameters : [valueOf(this.shell, name)!];
    if (!this.inQuotes) return this.add(values.join(' '));
    // "$@" differs from "$*" only in that the blanks between the parameters are not quoted.
    const blank = name === '@' ? ' ' : markQuoted(' ');
    this.result += values.map((value) => markQuoted(value) || EMPTY_QUOTES).join(blank);
  }

  /** At the operator of ${name-word} and its like. */
  private *conditional(name: string, isSet: boolean): Sleeping<void> {
    const operator = this.match(/[-+=?]/y);
    if (operator === undefined) throw badSubstitution();
    if (isSet === (operator !== '+')) {
      this.skipWord();
      return isSet ? this.addValue(name) : undefined;
    }
    const start = this.result.length;
    while (!this.accept('}')) {
      if (this.at >= this.text.length) throw badSubstitution();
      yield* this.step(true);
    }
    if (operator === '-' || operator === '+') return;
    const word = unmark(this.result.slice(start));
    if (operator === '?') throw new ShellError(name, word || 'parameter null or not set');
    if (!/^[A-Za-z_]/.test(name)) throw badSubstitution();
    this.shell.assign(name, word);
    // As on XENIX, the value that has just been assigned counts as unquoted, even between quotes.
    this.result = this.result.slice(0, start) + word;
  }

  /** Passes a word that is not wanted, and its closing brace. */
  private skipWord(): void {
    const outerQuotes = this.inQuotes;
    for (let depth = 1; depth > 0;) {
      if (this.at >= this.text.length) throw badSubstitution();
      const character = this.text[this.at++];
      if (character === '\\') this.escaped();
      else if (character === '`') this.commandText();
      else if (character === '"') this.inQuotes = !this.inQuotes;
      else if (character === "'" && !this.inQuotes && !this.isDocument) this.singleQuoted();
      else if (this.inQuotes !== outerQuotes) continue;
      else if (character === '$' && this.accept('{')) depth++;
      else if (character === '}') depth--;
    }
  }
}

export function* substitute(shell: Shell, word: Word): Sleeping<MarkedText> {
  return SPECIAL.test(word) ? yield* new Substitution(shell, word, false).whole() : word;
}

/** For where there must be just one word: it is not split, and is no pattern. */
export function* expandToText(shell: Shell, word: Word): Sleeping<ByteString> {
  return unmark(yield* substitute(shell, word));
}

export function* expandDocument(shell: Shell, text: ByteString): Sleeping<ByteString> {
  return unmark(yield* new Substitution(shell, text, true).whole());
}
