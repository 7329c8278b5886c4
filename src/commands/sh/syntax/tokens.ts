import type { Sleeping } from '../../../base/wait-queue.js';
import { hasQuoted, unmark, type MarkedText } from '../../wildcards.js';
import { ShellError, showControls } from '../unwinding.js';
import { CONTINUED_LINE, type Lexer, type Token } from './lexer.js';
import type { HereDocument, Word } from './tree.js';

const SYNTAX_STATUS = 2;
const RESERVED = new Set('case do done elif else esac fi for if in then until while { }'.split(' '));

/** What parsing needs of the shell. */
export interface ParseContext {
  /** XENIX substitutes in the word after "<<" as soon as it reads it. */
  expandDelimiter(word: Word): Sleeping<MarkedText>;
  /** set -k */
  takesAssignmentsAnywhere(): boolean;
  readonly showsLineNumbers: boolean;
}

interface AwaitedDocument {
  readonly document: HereDocument;
  readonly delimiter: Word;
  readonly stripsTabs: boolean;
}

/** The parser's view of the input: one token at a time, with here-documents taken out after each line. */
export class Tokens {
  current: Token = { kind: 'operator', text: '\n' };
  private awaited: AwaitedDocument[] = [];

  constructor(
    readonly lexer: Lexer,
    readonly context: ParseContext,
  ) {}

  *advance(): Sleeping<void> {
    this.current = yield* this.lexer.next();
    if (!this.is('\n') && this.current.kind !== 'end') return;
    for (const document of this.awaited.splice(0)) yield* this.readDocument(document);
  }

  /** Whether the token is this operator or unquoted word. */
  is(text: string): boolean {
    return this.current.text === text;
  }

  get isReserved(): boolean {
    return RESERVED.has(this.current.text);
  }

  *accept(text: string): Sleeping<boolean> {
    if (!this.is(text)) return false;
    yield* this.advance();
    return true;
  }

  *expect(text: string): Sleeping<void> {
    if (!(yield* this.accept(text))) throw this.unexpected();
  }

  *skipNewlines(): Sleeping<void> {
    while (this.is('\n')) yield* this.advance();
  }

  /** The token, which must be a word. It is not passed. */
  word(): Word {
    if (this.current.kind !== 'word') throw this.unexpected();
    return this.current.text;
  }

  *takeWord(): Sleeping<Word> {
    const word = this.word();
    yield* this.advance();
    return word;
  }

  unexpected({ kind, text } = this.current): ShellError {
    const what = kind === 'end' ? 'end of file' : text === '\n' ? 'newline or ;' : showControls(text);
    const where = this.context.showsLineNumbers ? ` at line ${this.lexer.lineNumber}` : '';
    return new ShellError(undefined, `syntax error${where}: \`${what}' unexpected`, SYNTAX_STATUS);
  }

  awaitDocument(delimiter: Word, stripsTabs: boolean): HereDocument {
    const document = { text: '', isQuoted: false };
    this.awaited.push({ document, delimiter, stripsTabs });
    return document;
  }

  private *readDocument({ document, delimiter, stripsTabs }: AwaitedDocument): Sleeping<void> {
    const strip = (text: string): string => (stripsTabs ? text.replace(/^\t+/, '') : text);
    const marked = yield* this.context.expandDelimiter(delimiter);
    const ending = strip(unmark(marked));
    document.isQuoted = hasQuoted(marked);
    for (;;) {
      let line = yield* this.lexer.rawLine();
      while (!document.isQuoted && CONTINUED_LINE.test(line))
        line = line.slice(0, -2) + (yield* this.lexer.rawLine());
      line = strip(line);
      if (line === '' || line.replace(/\n$/, '') === ending) return;
      // A backslash quotes the delimiter's first character too.
      document.text += document.isQuoted
        ? line
        : line.replace(/\\(.)/g, (pair, next) =>
            next === ending[0] && !'$`\\'.includes(next) ? next : pair,
          );
    }
  }
}
