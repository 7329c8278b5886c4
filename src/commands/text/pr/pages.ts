import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import type { CommandProcess } from '../../runtime/command.js';
import type { Reader } from '../../runtime/reader.js';
import { fit, Row, toNextStop } from './row.js';
import { columnWidth, MARGIN, type Settings } from './settings.js';
import type { Line, Source } from './source.js';

/** What stands in one column of a row. */
interface Cell {
  readonly text: ByteString;
  readonly number?: number;
}

/** Prints one listing: a file, or with -m all the files. */
export class Pages {
  private page = 0;
  private lineCount = 0;
  /** How many lines of the page have been printed. */
  private used = 0;
  private readonly margin: number;
  private readonly rowsPerPage: number;
  private readonly width: number;

  /** `keyboard` is where to wait for a return, if the output is a terminal. */
  constructor(
    private readonly self: CommandProcess,
    private readonly settings: Settings,
    private readonly sources: readonly Source[],
    private readonly keyboard: Reader | undefined,
  ) {
    const { flags, length } = settings;
    this.margin = flags.has('t') ? 0 : MARGIN;
    this.rowsPerPage = Math.ceil((length - 2 * this.margin) / (flags.has('d') ? 2 : 1));
    this.width = columnWidth(settings);
  }

  *print(heading: ByteString): Sleeping<void> {
    const { columns, order, flags, length } = this.settings;
    while (!(yield* this.isAtEnd())) {
      this.page++;
      this.used = 0;
      yield* this.pause();
      if (this.margin > 0) yield* this.printHeading(heading);
      const isFull = yield* columns === 1 ? this.single() : order === 'down' ? this.down() : this.across();
      if (isFull || this.margin > 0)
        yield* this.write(flags.has('f') ? '\f' : '\n'.repeat(length - this.used));
    }
  }

  private *isAtEnd(): Sleeping<boolean> {
    for (const source of this.sources) if (!(yield* source.isAtEnd())) return false;
    return true;
  }

  private *pause(): Sleeping<void> {
    const { firstPage, flags } = this.settings;
    if (!this.keyboard || this.page < firstPage || (this.page > firstPage && !flags.has('p'))) return;
    yield* this.self.printError('\x07');
    yield* this.keyboard.line();
  }

  // Each of these three prints the body of a page, and answers false if the input ended before the page did.

  private *single(): Sleeping<boolean> {
    for (let row = 0; row < this.rowsPerPage; row++) {
      const line = yield* this.sources[0].next();
      if (!line) return false;
      const isWhole = line.ending === '\n';
      if (isWhole || line.text !== '') yield* this.printRow([this.numbered(line)], isWhole);
      if (!isWhole) return line.ending === '\f';
    }
    return true;
  }

  private *down(): Sleeping<boolean> {
    const { columns } = this.settings;
    const cells = (yield* this.sources[0].take(columns * this.rowsPerPage)).map((line) =>
      this.numbered(line),
    );
    const [shortest, longer] = [Math.floor(cells.length / columns), cells.length % columns];
    for (let row = 0; row * columns < cells.length; row++) {
      const length = row < shortest ? columns : longer;
      const across = Array.from(
        { length },
        (_, column) => cells[column * shortest + Math.min(column, longer) + row],
      );
      yield* this.printRow(across);
    }
    return cells.length === columns * this.rowsPerPage;
  }

  private *across(): Sleeping<boolean> {
    const { columns, order } = this.settings;
    for (let row = 0; row < this.rowsPerPage; row++) {
      if (yield* this.isAtEnd()) return false;
      const cells =
        order === 'merged'
          ? yield* this.mergedCells()
          : (yield* this.sources[0].take(columns)).map((line) => this.numbered(line));
      yield* this.printRow(cells);
      if (cells.length < columns) return false;
    }
    return true;
  }

  private *mergedCells(): Sleeping<Cell[]> {
    const cells: Cell[] = [];
    for (const source of this.sources) {
      if (yield* this.isAtEnd()) break;
      const line = (yield* source.next()) ?? { text: '', ending: '' };
      cells.push(cells.length === 0 ? this.numbered(line) : line);
    }
    return cells;
  }

  private newRow(): Row {
    return new Row(this.settings.outputTabs, this.settings.offset);
  }

  private *printHeading(heading: ByteString): Sleeping<void> {
    const row = this.newRow();
    row.addUnmeasured(`${heading} Page ${this.page}`);
    yield* this.write(`\n\n${row.text}\n\n\n`, MARGIN);
  }

  private numbered({ text }: Line): Cell {
    return { text, number: ++this.lineCount };
  }

  private *printRow(cells: readonly Cell[], hasNewline = true): Sleeping<void> {
    const { columns, flags, inputTabs, outputTabs, numbers, order, separator, length } = this.settings;
    const row = this.newRow();
    cells.forEach(({ text, number }, column) => {
      if (numbers && number) row.addUnmeasured(String(number).padStart(numbers.size) + numbers.character);
      const { text: fitted, width, firstCut } = fit(text, inputTabs, this.width);
      row.add(fitted);
      // On XENIX, what is cut off brings out the blanks before it. Going down, it sees only a column's worth.
      if (firstCut < (order === 'down' ? this.width : Infinity)) row.addUnmeasured('');
      if (column === cells.length - 1) return;
      if (separator === '\t') row.skip(toNextStop(width, outputTabs!));
      else if (separator) row.add(separator);
      else row.skip(this.width - width + 1);
    });
    const isDoubled = flags.has('d') && cells.length === columns && this.used + 1 < length - this.margin;
    // A short row is the last, and the end of the page sees to its newline.
    const isOpen = !hasNewline || (cells.length < columns && this.margin > 0);
    const newlines = isOpen ? 0 : 1 + Number(isDoubled);
    yield* this.write(row.text + '\n'.repeat(newlines), newlines);
  }

  private *write(text: ByteString, lines = 0): Sleeping<void> {
    this.used += lines;
    if (this.page >= this.settings.firstPage) yield* this.self.stdout.write(text);
  }
}
