import type { Instruction } from './instruction.js';

const PAGE_BITS = 7;
const PAGE_SIZE = 1 << PAGE_BITS;
const PAGES = 0x10000 >> PAGE_BITS;

type Page = (Instruction | undefined)[];

/**
 * What the engines have learnt about one code segment, shared by every process that runs it.
 * Where the bytes are `changeable`, all of it is only a guess, checked against them at each use.
 */
export class Code {
  /** How often it has changed under its translations, and so how many hot places to leave untranslated. */
  changes = 0;
  chancesToPass = 0;
  /** Names it in WebAssembly code. */
  identity = 0;
  /** The identity lapses when the runtime starts afresh, with another generation. */
  generation = 0;
  private readonly pages = Array<Page | undefined>(PAGES).fill(undefined);

  constructor(readonly changeable: boolean) {}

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
