import { Errno } from '../../../abi/errno.js';
import { isDirectory, isRegular } from '../../../abi/file-modes.js';
import { XOUT_MAGIC } from '../../../abi/xout.js';
import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import type { CommandProcess } from '../../runtime/command.js';
import { attempt, errorText } from '../../runtime/errors.js';
import type { Reader } from '../../runtime/reader.js';
import { closeInput, reading, withoutNewline } from '../input.js';
import type { Matcher } from '../patterns/matching.js';
import { Quit } from './keyboard.js';

/** The first words of programs and libraries. */
const MAGIC_NUMBERS = [XOUT_MAGIC, 0o405, 0o407, 0o410, 0o411, 0o177545];
const RULE = '::::::::::::::';
/** How many lines are shown before one that was searched for. */
const CONTEXT = 2;

export interface Position {
  readonly offset: number;
  /** How many lines come before. */
  readonly line: number;
}

/** A file or standard input, and how far it has been shown. */
export class Document {
  position: Position = { offset: 0, line: 0 };
  /** What is left of the line that is being shown. */
  private rest: ByteString = '';
  private hasEnded = false;

  /** Only a document that has a `size` can be gone back in. */
  constructor(
    private readonly self: CommandProcess,
    private input: Reader,
    readonly name?: ByteString,
    readonly size?: number,
  ) {}

  get heading(): ByteString {
    return `${RULE}\n${this.name}\n${RULE}\n`;
  }

  /** The rest of the line, with its newline. It is empty at the end. */
  *peek(): Sleeping<ByteString> {
    if (this.self.caught.size > 0) throw new Quit();
    if (this.rest === '' && !this.hasEnded) this.rest = (yield* reading(this.name, this.input.line())) ?? '';
    this.hasEnded = this.rest === '';
    return this.rest;
  }

  /** Passes over what `peek` gave, or the start of it. */
  advance(length = this.rest.length): void {
    const { offset, line } = this.position;
    this.rest = this.rest.slice(length);
    this.position = { offset: offset + length, line: line + Number(this.rest === '') };
  }

  *skip(lines: number): Sleeping<void> {
    for (let left = lines; left > 0 && (yield* this.peek()); left--) this.advance();
  }

  /** Goes to a little before the `count`th line that matches. If there is none, a file stays where it was. */
  *search(matcher: Matcher, count: number): Sleeping<boolean> {
    const origin = this.position;
    const recent: Position[] = [];
    for (let left = count, line; (line = yield* this.peek()); this.advance()) {
      if (recent.push(this.position) > CONTEXT + 1) recent.shift();
      if (!(yield* matcher.find(this.self, withoutNewline(line))) || --left > 0) continue;
      yield* this.returnTo(recent[0]);
      return true;
    }
    yield* this.returnTo(origin);
    return false;
  }

  /** Answers whether it could. */
  *returnTo(position: Position): Sleeping<boolean> {
    if (this.size === undefined) return false;
    yield* this.self.lseek(this.input.descriptor, position.offset);
    this.input = this.self.reader(this.input.descriptor);
    [this.position, this.rest, this.hasEnded] = [position, '', false];
    return true;
  }

  close(): Sleeping<void> {
    return closeInput(this.self, this.input);
  }
}

/** If the file cannot be shown, says why and answers undefined. */
export function* openDocument(self: CommandProcess, name: ByteString): Sleeping<Document | undefined> {
  const descriptor = yield* attempt(self.open(name));
  if (descriptor instanceof Errno) {
    yield* self.printError(`${name}: ${errorText(descriptor)}\n`);
    return undefined;
  }
  const { mode, size } = yield* self.fstat(descriptor);
  const document = new Document(self, self.reader(descriptor), name, isRegular(mode) ? size : undefined);
  if (isDirectory(mode)) yield* self.stdout.write(`\n*** ${name}: directory ***\n\n`);
  else {
    const start = yield* document.peek();
    if (!MAGIC_NUMBERS.includes(start.charCodeAt(0) + start.charCodeAt(1) * 0x100)) return document;
    yield* self.stdout.write(`\n******** ${name}: Not a text file ********\n\n`);
  }
  yield* document.close();
  return undefined;
}
