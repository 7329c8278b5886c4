import { Segment } from '../api.js';
import { fpu } from '../../fpu/fpu.js';
import type { Mnemonic } from '../instruction-table.js';
import { type Instruction, Place, Repeat } from '../instruction.js';
import { arithmetic } from './arithmetic.js';
import type { Emitter } from './emitter.js';
import { wait } from './escapes.js';
import { moves } from './moves.js';
import { shifts } from './shifts.js';
import { strings } from './strings.js';

/** Writes the code of an instruction that goes on to the next, other than an escape. */
export type Translation = (e: Emitter, instruction: Instruction) => void;

let translations: Map<Mnemonic, Translation> | undefined;

export function translationOf(mnemonic: Mnemonic): Translation | undefined {
  translations ??= new Map(
    Object.entries({ ...arithmetic, ...shifts, ...moves, ...strings, wait }) as [Mnemonic, Translation][],
  );
  return translations.get(mnemonic);
}

/** What compilers and their libraries hardly use is left to the interpreter. */
export function isTranslatable({ mnemonic, first, opcode, modrm, extra, repeat }: Instruction): boolean {
  switch (mnemonic) {
    case 'mov':
    case 'pop':
      return first !== Place.Segment + Segment.SS;
    case 'enter':
      return extra === 0;
    case 'lods':
      return repeat === Repeat.No;
    case 'esc':
      return fpu.decode(opcode, modrm) !== undefined;
    default:
      return translationOf(mnemonic) !== undefined;
  }
}
