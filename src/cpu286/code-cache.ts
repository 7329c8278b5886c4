import type { Instruction } from './instruction.js';

const PAGE_BITS = 7;
const PAGE_SIZE = 1 << PAGE_BITS;
const PAGES = 0x10000 >> PAGE_BITS;

type Page = (Instruction | undefined)[];

/**
 * The decoded instructions of one code segment, and the key to its translations. Every process that runs it
 * shares them. Where the bytes are `mutable`, they are compared with what is cached at each use.
 */
export class CodeCache {
  /** How often the bytes have changed under a translation of them. */
  invalidations = 0;
  /** How many more hot spots to leave untranslated. It doubles with each invalidation. */
  backoff = 0;
  /** The offsets at which translated code has found its stack or its segments to be other than it guessed. */
  readonly mispredicted = new Set<number>();
  /** How often that has happened since the first that the translations take no account of. */
  mispredictions = 0;
  /** Its code id, which names it in locations: see translator/location.ts. */
  id = 0;
  /** The id lapses when the runtime starts afresh, with another generation. */
  generation = 0;
  private readonly pages = Array<Page | undefined>(PAGES).fill(undefined);

  constructor(readonly mutable: boolean) {}

  find(offset: number): Instruction | undefined {
    const page = this.pages[offset >> PAGE_BITS];
    return page === undefined ? undefined : page[offset & (PAGE_SIZE - 1)];
  }

  keep(instruction: Instruction): void {
    const { offset } = instruction;
    const page = (this.pages[offset >> PAGE_BITS] ??= Array<undefined>(PAGE_SIZE).fill(undefined));
    page[offset & (PAGE_SIZE - 1)] = instruction;
  }
}
