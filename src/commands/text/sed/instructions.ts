/** What a script is compiled to: a flat list, in which a block is a jump past its end. */
import type { ByteString } from '../../../base/bytes.js';
import type { Matcher } from '../patterns/matching.js';

export type Address = number | '$' | Matcher;

export interface Jump {
  readonly name: '{' | 'b' | 't';
  /** The index of an instruction. */
  target: number;
}

export interface Substitution {
  readonly name: 's';
  readonly matcher: Matcher;
  /** A number stands for that group of the match. */
  readonly replacement: readonly (ByteString | number)[];
  readonly occurrence: number | 'all';
  readonly print?: 'p' | 'P';
  readonly file?: ByteString;
}

export type PlainName = 'd' | 'D' | 'g' | 'G' | 'h' | 'H' | 'l' | 'n' | 'N' | 'p' | 'P' | 'q' | 'x' | '=';

export type Action =
  | { readonly name: PlainName }
  | { readonly name: 'a' | 'c' | 'i'; readonly text: ByteString }
  | { readonly name: 'r' | 'w'; readonly file: ByteString }
  | { readonly name: 'y'; readonly translations: ReadonlyMap<ByteString, ByteString> }
  | Jump
  | Substitution;

export interface Instruction {
  readonly first?: Address;
  readonly last?: Address;
  readonly isNegated: boolean;
  readonly action: Action;
  /** While running: `first` has matched, and `last` has not yet. */
  isInRange: boolean;
}
