import type { Bits, Type } from './types.js';

export interface Meaning {
  readonly type: Type;
  readonly isTypedef?: boolean;
  /** Of a member of an enum. */
  readonly value?: number;
  /** Of a member that is a bit-field. */
  readonly bits?: Bits;
  /** Of a parameter, or of a block's own variable. */
  readonly isLocal?: boolean;
  /** Where its declarator names it. */
  readonly position?: number;
}

/** What names mean, block by block. A tag is kept as "struct name". */
export class Scopes {
  private readonly blocks = [new Map<string, Meaning>()];

  get inFunction(): boolean {
    return this.blocks.length > 1;
  }

  within(work: () => void): void {
    this.blocks.push(new Map());
    work();
    this.blocks.pop();
  }

  declare(name: string, meaning: Meaning): void {
    this.blocks[this.blocks.length - 1].set(name, meaning);
  }

  find(name: string): Meaning | undefined {
    return this.blocks.findLast((block) => block.has(name))?.get(name);
  }

  findHere(name: string): Meaning | undefined {
    return this.blocks[this.blocks.length - 1].get(name);
  }
}
