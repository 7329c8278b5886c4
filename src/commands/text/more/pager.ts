import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import type { CommandProcess } from '../../runtime/command.js';
import { Matcher } from '../patterns/matching.js';
import { parsePattern } from '../patterns/parsing.js';
import type { Document, Position } from './document.js';
import { HELP } from './help.js';
import { Quit, type Keyboard } from './keyboard.js';
import type { Screen } from './screen.js';
import type { Settings } from './settings.js';

const USUAL_SCROLL = 11;
/** A file's heading and the prompt. */
const HEADING_ROWS = 4;
const NOT_FOUND = 'Pattern not found';

interface Request {
  /** After a colon, that and the next. */
  readonly key: ByteString;
  /** 0 if none was typed. */
  readonly count: number;
  /** What was typed after "/" or "!". */
  readonly text?: ByteString;
}

/** How many rows to show, how many files to move by, or a message to put in place of the prompt. */
type Answer = { rows: number } | { files: number } | { message: ByteString } | undefined;

/** Shows documents a screenful at a time, and does what the keys ask. */
export class Pager {
  private screenful: number;
  private scroll = USUAL_SCROLL;
  private readonly clears: boolean;
  private document!: Document;
  private screenStart!: Position;
  private searchStart!: Position;
  private matcher: Matcher | undefined;
  private lastRequest: Request | undefined;
  private lastCommand: ByteString | undefined;
  private wasBlank = false;

  constructor(
    private readonly self: CommandProcess,
    private readonly settings: Settings,
    private readonly screen: Screen,
    private readonly keyboard: Keyboard,
  ) {
    this.clears = settings.flags.has('c') || settings.flags.has('p');
    this.screenful = settings.rows || Math.max(screen.lines - (this.clears ? 1 : 2), 1);
  }

  /** Answers how many files to move by, or undefined if the document was shown to its end. */
  *page(document: Document, isFirst: boolean, hasHeading: boolean): Sleeping<number | undefined> {
    this.document = document;
    this.screenStart = this.searchStart = document.position;
    let answer = yield* isFirst ? this.begin() : this.converse(`(Next file: ${document.name})`);
    if (answer && 'message' in answer) answer = yield* this.converse('', answer.message);
    for (let isAtTop = true; answer && 'rows' in answer; isAtTop = false) {
      let { rows } = answer;
      if (this.clears && rows >= this.screenful) yield* this.screen.clear();
      if (isAtTop && hasHeading) {
        yield* this.screen.print(document.heading);
        rows = Math.min(rows, Math.max(this.screen.lines - HEADING_ROWS, 1));
      }
      yield* this.show(rows);
      if (!(yield* document.peek())) return undefined;
      answer = yield* this.converse();
    }
    // From within a file, the first step back is to its start.
    const { files } = answer as { files: number };
    return files < 0 && document.position.offset > 0 ? files + 1 : files;
  }

  *waitAtEnd(): Sleeping<void> {
    yield* this.screen.prompt(
      `--No more--${this.settings.flags.has('d') ? '[Hit any key to continue]' : ''}`,
    );
    yield* this.keyboard.key();
  }

  private *begin(): Sleeping<Answer> {
    const { start } = this.settings;
    if (typeof start === 'number') yield* this.document.skip(start - 1);
    else {
      const answer = yield* this.search(start, 1);
      if (answer && 'message' in answer) return answer;
    }
    return { rows: this.screenful };
  }

  private *show(rows: number): Sleeping<void> {
    const { document, settings } = this;
    this.screenStart = document.position;
    for (let left = rows, line; left > 0 && (line = yield* document.peek());) {
      const isSqueezed = line === '\n' && this.wasBlank && settings.flags.has('s');
      this.wasBlank = line === '\n';
      const length = isSqueezed ? line.length : yield* this.screen.showRow(line);
      document.advance(length);
      if (!isSqueezed) left--;
      if (!settings.flags.has('l') && line.slice(0, length).includes('\f')) return;
    }
  }

  /** Prompts until a key asks for more text or another file. */
  private *converse(note?: ByteString, firstMessage?: ByteString): Sleeping<Answer> {
    const hint = this.settings.flags.has('d') ? '[Hit space to continue, Rubout to abort]' : '';
    for (let message = firstMessage; ;) {
      const { size, position } = this.document;
      const progress = size ? `(${Math.floor((position.offset * 100) / size)}%)` : '';
      yield* this.screen.prompt(message ?? `--More--${note ?? progress}${hint}`);
      const request = yield* this.readRequest();
      const answer = request && (yield* this.perform(request));
      if (answer && !('message' in answer)) return answer;
      message = answer?.message;
    }
  }

  private *readRequest(): Sleeping<Request | undefined> {
    let [count, key] = [0, ''];
    while (/\d/.test((key = yield* this.keyboard.key()))) count = count * 10 + Number(key);
    if (key === '.') return this.lastRequest;
    if (key === ':') key += yield* this.keyboard.key();
    if (!/^(\/|:?!)$/.test(key)) return (this.lastRequest = { key, count });
    const text = yield* this.keyboard.line(this.screen, key.at(-1)!);
    return text === undefined ? undefined : (this.lastRequest = { key: key.at(-1)!, count, text });
  }

  private *perform({ key, count, text = '' }: Request): Sleeping<Answer> {
    const { document, screen } = this;
    const { name, position } = document;
    switch (key) {
      case ' ':
        return { rows: count || this.screenful };
      case 'z':
        return { rows: (this.screenful = count || this.screenful) };
      case '\n':
        return { rows: count ? (this.screenful = count) : 1 };
      case 'd':
      case '\x04':
        return { rows: (this.scroll = count || this.scroll) };
      case 's':
      case 'f':
        return yield* this.skip((count || 1) * (key === 'f' ? this.screenful : 1));
      case '/':
      case 'n':
        return yield* this.search(text, count || 1);
      case "'":
        if (!(yield* document.returnTo(this.searchStart))) break;
        yield* screen.print('\n***Back***\n\n');
        return { rows: this.screenful };
      case '\f':
        if (!(yield* document.returnTo(this.screenStart))) break;
        yield* screen.clear();
        return { rows: this.screenful };
      case '=':
        return { message: String(position.line) };
      case ':f':
        return { message: `${name === undefined ? '[Not a file]' : `"${name}"`} line ${position.line}` };
      case ':n':
      case ':p':
        if (name === undefined && key === ':p') break;
        return { files: (count || 1) * (key === ':n' ? 1 : -1) };
      case '!':
        return yield* this.runCommand(text);
      case 'v':
        if (name === undefined) break;
        yield* screen.print(`vi +${position.line} ${name}\n`);
        yield* this.keyboard.lendTo(['vi', `+${position.line}`, name]);
        return undefined;
      case 'h':
        yield* screen.print(HELP);
        return undefined;
      default:
        if (/^:?q$/i.test(key)) throw new Quit();
    }
    yield* this.self.stdout.write('\x07');
    return undefined;
  }

  private *skip(lines: number): Sleeping<Answer> {
    yield* this.screen.print(`\n...skipping ${lines} line${lines > 1 ? 's' : ''}\n\n`);
    yield* this.document.skip(lines);
    return { rows: this.screenful };
  }

  /** An empty expression stands for the last. */
  private *search(expression: ByteString, count: number): Sleeping<Answer> {
    const { document, screen } = this;
    if (expression !== '') {
      const parsed = parsePattern(expression);
      if (!parsed) return { message: 'Regular expression botch' };
      this.matcher = new Matcher(parsed.pattern);
    }
    if (!this.matcher) return { message: 'No previous regular expression' };
    this.searchStart = document.position;
    if (!(yield* document.search(this.matcher, count))) {
      if (document.size !== undefined) return { message: NOT_FOUND };
      yield* screen.print(`${NOT_FOUND}\n`);
      return { rows: 0 };
    }
    if (document.position.offset > this.searchStart.offset) yield* screen.print('\n...skipping\n');
    return { rows: document.size === undefined ? this.screenful : Math.max(this.screenful - 1, 1) };
  }

  private *runCommand(typed: ByteString): Sleeping<Answer> {
    const meanings: Record<string, ByteString | undefined> = {
      '%': this.document.name ?? '%',
      '!': this.lastCommand,
    };
    if (this.lastCommand === undefined && /(?<!\\)!/.test(typed))
      return { message: 'No previous command to substitute for' };
    this.lastCommand = typed.replace(/\\?[%!]/g, (mark) => meanings[mark] ?? mark[1]);
    yield* this.screen.print(`!${this.lastCommand}\n`);
    yield* this.keyboard.lendTo([this.self.getenv('SHELL') || '/bin/sh', '-c', this.lastCommand]);
    yield* this.screen.print('------------------------\n');
    return undefined;
  }
}
