import type { ByteString } from '../base/bytes.js';

export interface ProgramSegment {
  readonly kind: 'text' | 'data';
  readonly selector: number;
  /** The first bytes of the segment, with iteration records expanded. The rest is zero. */
  readonly contents: Uint8Array;
  /** In memory, bss included: at most 65,536. */
  readonly size: number;
  /** Data that the program may not write. */
  readonly readOnly: boolean;
}

export interface ProgramSymbol {
  readonly name: ByteString;
  /** The type word of an x.out symbol. */
  readonly type: number;
  readonly selector: number;
  readonly value: number;
}

export type XenixVersion = 'xenix3' | 'systemV';

/** A runnable program, whatever header it came with. */
export interface Program {
  readonly format: 'segmented x.out' | 'x.out' | 'a.out';
  readonly version: XenixVersion;
  /** x_renv, or what it would be. */
  readonly environmentFlags: number;
  readonly farCode: boolean;
  readonly farData: boolean;
  readonly advisoryLocks: boolean;
  /** Present with the fixed-stack flag. */
  readonly stackSize: number | undefined;
  /** In selector order. The first data segment is the near one, and there always is one. */
  readonly segments: readonly ProgramSegment[];
  /** An impure program has no text segment: `entry.selector` is a code alias of its near data. */
  readonly impure: boolean;
  readonly entry: { readonly selector: number; readonly offset: number };
  symbols(): ProgramSymbol[];
}
