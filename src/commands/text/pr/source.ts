import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import type { Reader } from '../../runtime/reader.js';
import { reading } from '../input.js';

export interface Line {
  readonly text: ByteString;
  /** A newline, a form feed, or nothing at the end of the file. */
  readonly ending: ByteString;
}

/** The lines of a file. A form feed ends one too. */
export class Source {
  private rest: ByteString = '';
  private hasEnded = false;

  constructor(
    readonly input: Reader,
    readonly name: ByteString | undefined,
  ) {}

  *isAtEnd(): Sleeping<boolean> {
    if (this.rest === '' && !this.hasEnded) this.rest = (yield* reading(this.name, this.input.line())) ?? '';
    return (this.hasEnded = this.rest === '');
  }

  *next(): Sleeping<Line | undefined> {
    if (yield* this.isAtEnd()) return undefined;
    const { rest } = this;
    const found = rest.search(/[\f\n]/);
    const end = found < 0 ? rest.length : found;
    this.rest = rest.slice(end + 1);
    return { text: rest.slice(0, end), ending: rest.charAt(end) };
  }

  /** As many as are left, up to `count`. */
  *take(count: number): Sleeping<Line[]> {
    const lines: Line[] = [];
    for (let line; lines.length < count && (line = yield* this.next());) lines.push(line);
    return lines;
  }
}
