import { Register } from '../api.js';
import { decode } from '../decoder.js';
import { type Form, formOf, isGroup, type Mnemonic } from '../instruction-table.js';
import { type Instruction, OperandKind } from '../instruction.js';
import { isTranslatable } from '../translator/instructions/table.js';
import { REPEAT_PREFIXES, ROWS_PER_PAGE } from './decode-tables.js';

/** One case of the fast interpreter: an instruction whose ModRM operands and numbers are left open. */
export interface Template {
  readonly instruction: Instruction;
  readonly form: Form;
  /** Its rows in the decoder's tables: `rowCount` of them from each of these. */
  readonly rows: number[];
  readonly rowCount: number;
}

const TRANSFERS = [
  'jcc',
  'jcxz',
  'loop',
  'loope',
  'loopne',
  'jmp',
  'jmpf',
  'call',
  'callf',
  'ret',
  'retf',
  'int',
];
const FIRST_STRING_OPCODE = 0xa4;
const LAST_STRING_OPCODE = 0xaf;
const COMMONEST_ON_WORDS = ['mov', 'cmp', 'add', 'adc', 'sub', 'or', 'xor', 'push', 'inc', 'dec', 'les'];
const COMMONEST_ON_BYTES = ['mov', 'cmp', 'sub'];

/** With the transfers, 19 in 20 of the instructions that the programs of three compilers were counted to run. */
// prettier-ignore
const COMMON_FORMS = [
  'mov Gw,Ew', 'mov Ew,Gw', 'mov Gb,Eb', 'mov Eb,Gb', 'mov Ew,Iw', 'mov AX,Ow', 'mov Ow,AX', 'les Gw,Mp', 'lea Gw,M',
  'cmp Ew,Is', 'cmp Ew,Gw', 'cmp Gw,Ew', 'cmp Eb,Ib', 'cmp AX,Iw', 'cmp AL,Ib', 'test Eb,Gb', 'inc Ew', 'dec Ew',
  'add Ew,Is', 'add Gw,Ew', 'adc Ew,Is', 'sub Gw,Ew', 'sub Gb,Eb', 'or Gw,Ew', 'xor Gw,Ew', 'shl Ew,1',
  'rcl Ew,1', 'rcr Ew,1', 'sar Ew,1',  'push Ew', 'cbw ', 'cwd ', 'leave ',
];
/** Those of them that have a register in the opcode. */
const COMMON_REGISTERS: Partial<Record<Mnemonic, Register[]>> = {
  push: [Register.AX, Register.DX, Register.BP, Register.SI, Register.DI],
  pop: [Register.AX, Register.BP, Register.SI, Register.DI],
  inc: [Register.SI, Register.DI],
  mov: [Register.AX],
};

/**
 * Whether it is a case of the interpreter's own function. Each of those adds to the time that V8 takes to optimise
 * that function, which a short run waits for as it exits. The others have a function each, compiled if it is called.
 */
export function isInline({ form, instruction }: Template): boolean {
  if (form.operands[0] === 'Zw') return COMMON_REGISTERS[form.mnemonic]?.includes(instruction.first) === true;
  return (
    TRANSFERS.includes(form.mnemonic) || COMMON_FORMS.includes(`${form.mnemonic} ${form.operands.join()}`)
  );
}

function hasTemplate(instruction: Instruction): boolean {
  const { mnemonic } = instruction;
  return (
    TRANSFERS.includes(mnemonic) || (mnemonic !== 'esc' && mnemonic !== 'wait' && isTranslatable(instruction))
  );
}

export function usesImpliedSegment({ form }: Template): boolean {
  return form.mnemonic === 'xlat' || form.operands[0]?.startsWith('X');
}

export function hasShortCuts({ form }: Template): boolean {
  return form.hasModrm && (form.size === 2 ? COMMONEST_ON_WORDS : COMMONEST_ON_BYTES).includes(form.mnemonic);
}

/** Found by decoding a sample of each opcode, so the instruction table alone says what there is. */
export function listTemplates(): Template[] {
  const templates = new Map<Form | number, Template>();
  const sample = new Uint8Array(8);
  const add = (page: number, opcode: number, field: number, rowCount: number): void => {
    const form = formOf(opcode, field << 3);
    const row = page * ROWS_PER_PAGE + opcode * 8 + field;
    if (page > 0 && form.operands[0][0] !== 'X') return;
    // The members of a group are the same wherever their form is, as are MOVS and STOS under either repeat.
    const isShared = isGroup(opcode) || (page > 0 && (form.mnemonic === 'movs' || form.mnemonic === 'stos'));
    const key = isShared ? form : row;
    if (templates.get(key)?.rows.push(row)) return;
    sample[0] = REPEAT_PREFIXES[page - 1];
    sample[1] = opcode;
    sample[2] = field << 3;
    const instruction = decode(sample, page > 0 ? 0 : 1, 0, sample.length);
    if (!hasTemplate(instruction)) return;
    if (form.operands[0]?.startsWith('G')) instruction.first = OperandKind.Field;
    if (form.operands[1]?.startsWith('G')) instruction.second = OperandKind.Field;
    templates.set(key, { instruction, form, rows: [row], rowCount });
  };
  for (let opcode = 0; opcode < 256; opcode++) {
    if (formOf(opcode, 0).mnemonic === 'invalid') continue;
    if (isGroup(opcode) || formOf(opcode, 0).operands.includes('Sw')) {
      for (let field = 0; field < 8; field++) add(0, opcode, field, 1);
    } else add(0, opcode, 0, 8);
  }
  for (let opcode = FIRST_STRING_OPCODE; opcode <= LAST_STRING_OPCODE; opcode++) {
    for (let page = 1; page <= REPEAT_PREFIXES.length; page++) add(page, opcode, 0, 8);
  }
  return [...templates.values()];
}
