import type { ByteString } from '../../base/bytes.js';

/** A word, raw bytes, or a pointer to a text of its own. */
export type Initialiser = number | Uint8Array | ByteString;

export interface VariableDeclaration {
  /** Stored in programs: never changed, never used again. A variable that must grow is a new one. */
  readonly number: number;
  /** As the assembler knows it: C can name those that start with an underscore. */
  readonly symbol: string;
  /** In bytes, of one that starts as zeros. With neither this nor `initial`, guest/lib defines it. */
  readonly size?: number;
  initial?(this: void): readonly Initialiser[];
}

/** Something in the program's own memory. The linker tells the routines where it has put each. */
export interface Variable extends VariableDeclaration {
  readonly kind: 'variable';
}

export function variable(declaration: VariableDeclaration): Variable {
  return { kind: 'variable', ...declaration };
}

export const ERRNO = variable({ number: 1, symbol: '_errno' });
export const ENVIRON = variable({ number: 2, symbol: '_environ' });
