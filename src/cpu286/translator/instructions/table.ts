import { fpu } from '../../../fpu/fpu.js';
import { Segment } from '../../api.js';
import type { Mnemonic } from '../../instruction-table.js';
import { type Instruction, OperandKind, Repeat } from '../../instruction.js';
import type { Translation } from '../emit/emitter.js';
import { arithmetic } from './arithmetic.js';
import { wait } from './escapes.js';
import { flagWords } from './flag-words.js';
import { moves } from './moves.js';
import { shifts } from './shifts.js';
import { strings } from './strings.js';

let translations: Map<Mnemonic, Translation> | undefined;

export function translationOf(mnemonic: Mnemonic): Translation | undefined {
  translations ??= new Map(
    Object.entries({ ...arithmetic, ...shifts, ...moves, ...flagWords, ...strings, wait }) as [
      Mnemonic,
      Translation,
    ][],
  );
  return translations.get(mnemonic);
}

/** What compilers and their libraries hardly use is left to the interpreter. */
export function isTranslatable({ mnemonic, first, opcode, modrm, extra, repeat }: Instruction): boolean {
  switch (mnemonic) {
    case 'mov':
    case 'pop':
      return first !== OperandKind.Segment + Segment.SS;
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
