import { type Descriptor, Segment } from './api.js';
import { codeOf } from './blocks.js';
import type { CodeCache } from './code-cache.js';
import { Flag } from './flags.js';
import { State } from './layout.js';

/** A segment as the processor holds it once loaded. A size of 0 forbids that kind of access. */
export interface Mapping {
  readonly base: number;
  readonly readSize: number;
  readonly writeSize: number;
  readonly code: CodeCache | undefined;
}

interface Entry extends Mapping {
  code: CodeCache | undefined;
  readonly descriptor: Descriptor;
}

export const NULL_MAPPING: Mapping = { base: State.Blocks, readSize: 0, writeSize: 0, code: undefined };
export const PRIVILEGE_BITS = 3;
const LOCAL_TABLE_BIT = 4;

/** One process's local descriptor table, and the rules of privilege level 3. The global table is closed to it. */
export class LocalDescriptorTable {
  /** The bits that every loaded code selector has. */
  readonly privilege: number = PRIVILEGE_BITS;
  readonly writableFlags: number = Flag.Trap | Flag.Direction | Flag.NestedTask;
  private readonly entries: (Entry | undefined)[] = [];

  descriptor(selector: number): Descriptor | undefined {
    return this.entry(selector)?.descriptor;
  }

  describe(selector: number, descriptor: Descriptor | undefined): void {
    this.entries[selector >> 3] = descriptor && {
      base: descriptor.block.base,
      readSize: descriptor.size,
      writeSize: descriptor.kind === 'data' ? descriptor.size : 0,
      code: undefined,
      descriptor,
    };
  }

  /** What loading `selector` into `segment` gives, or undefined where that faults. */
  resolve(segment: Segment, selector: number): Mapping | undefined {
    const entry = this.entry(selector);
    if (segment === Segment.CS) {
      if (entry?.descriptor.kind !== 'code') return undefined;
      // Found at first use, not in `describe`, as the block may be filled after that.
      entry.code ??= codeOf(entry.descriptor.block, entry.readSize);
      return entry;
    }
    if (segment !== Segment.SS) return selector <= PRIVILEGE_BITS ? NULL_MAPPING : entry;
    return (selector & PRIVILEGE_BITS) === PRIVILEGE_BITS && entry?.descriptor.kind === 'data'
      ? entry
      : undefined;
  }

  private entry(selector: number): Entry | undefined {
    const index = selector >> 3;
    return selector & LOCAL_TABLE_BIT && index < this.entries.length ? this.entries[index] : undefined;
  }
}
