import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { MAX_TRANSFER } from '../../runtime/calls.js';
import type { CommandProcess } from '../../runtime/command.js';
import type { Entry, Order } from './order.js';
import { BlockStack } from './temporary-files.js';

/** Gives a file's text in blocks of whole lines, and undefined at the end. It is not asked again after that. */
export type Blocks = () => Sleeping<ByteString | undefined>;

export const linesOf = (block: ByteString): ByteString[] => block.slice(0, -1).split('\n');

/** A run that is being merged, and how far it has got. */
interface Cursor {
  readonly blocks: Blocks;
  readonly rank: number;
  lines: ByteString[];
  next: number;
  entry: Entry;
}

/** How many runs are merged at a time. Each holds a descriptor. */
const FAN_IN = 16;

/** Sorted stretches of the input, in the order in which they were read, and the merging of them. */
export class Runs {
  /** `level` counts the merges that a run has been through. */
  private readonly runs: { blocks: Blocks; level: number }[] = [];

  constructor(
    private readonly self: CommandProcess,
    private readonly order: Order,
    private readonly unique: boolean,
    private readonly directories: readonly ByteString[],
  ) {}

  get isEmpty(): boolean {
    return this.runs.length === 0;
  }

  *add(blocks: Blocks, level = 0): Sleeping<void> {
    if (this.runs.filter((run) => run.level === level).length === FAN_IN) {
      const merged = this.merge(this.runs.splice(-FAN_IN).map((run) => run.blocks));
      // A stack turns the blocks round, so they go through two.
      yield* this.add(yield* this.stacked(yield* this.stacked(merged)), level + 1);
    }
    this.runs.push({ blocks, level });
  }

  /** Moves sorted entries to a temporary file. */
  *spill(entries: readonly Entry[]): Sleeping<void> {
    const stack = yield* BlockStack.create(this.self, this.directories);
    for (const block of [...this.blocksOf(entries)].reverse()) yield* stack.push(block);
    yield* this.add(() => stack.pop());
  }

  /** Joins sorted entries into blocks. */
  *blocksOf(entries: readonly Entry[]): Generator<ByteString, undefined> {
    let block = '';
    for (const [index, entry] of entries.entries()) {
      if (!this.repeats(entries[index - 1], entry)) block += `${entry.line}\n`;
      if (block.length < MAX_TRANSFER) continue;
      yield block;
      block = '';
    }
    if (block !== '') yield block;
  }

  /** Of lines that compare equal, the one from the earlier run comes first. */
  merge(runs = this.runs.map((run) => run.blocks)): Blocks {
    const { self, order } = this;
    const repeats = this.repeats.bind(this);
    /** The next to be written is last. */
    const cursors: Cursor[] = [];
    const unopened = [...runs];
    let previous: Entry | undefined;

    function place(cursor: Cursor): void {
      let [low, high] = [0, cursors.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        const other = cursors[middle];
        if ((order.compare(cursor.entry, other.entry) || cursor.rank - other.rank) < 0) low = middle + 1;
        else high = middle;
      }
      cursors.splice(low, 0, cursor);
    }

    function* refill(blocks: Blocks, rank: number): Sleeping<void> {
      const block = yield* blocks();
      if (block === undefined) return;
      const lines = linesOf(block);
      yield* self.breathe(lines.length);
      place({ blocks, rank, lines, next: 1, entry: order.entry(lines[0]) });
    }

    return function* () {
      for (const [rank, blocks] of unopened.splice(0).entries()) yield* refill(blocks, rank);
      let block = '';
      for (let cursor; block.length < MAX_TRANSFER && (cursor = cursors.pop());) {
        if (!repeats(previous, cursor.entry)) block += `${cursor.entry.line}\n`;
        previous = cursor.entry;
        if (cursor.next === cursor.lines.length) yield* refill(cursor.blocks, cursor.rank);
        else {
          cursor.entry = order.entry(cursor.lines[cursor.next++]);
          place(cursor);
        }
      }
      return block || undefined;
    };
  }

  private repeats(previous: Entry | undefined, entry: Entry): boolean {
    return this.unique && previous !== undefined && this.order.compare(previous, entry) === 0;
  }

  private *stacked(blocks: Blocks): Sleeping<Blocks> {
    const stack = yield* BlockStack.create(this.self, this.directories);
    for (let block; (block = yield* blocks());) yield* stack.push(block);
    return () => stack.pop();
  }
}
