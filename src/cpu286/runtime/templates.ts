import { decode } from '../decoder.js';
import { type Form, formOf, isGroup } from '../instruction-table.js';
import { type Instruction, Place } from '../instruction.js';
import { isTranslatable } from '../translator/instructions.js';

/** One case of the fast interpreter: an instruction whose ModRM operands and numbers are left open. */
export interface Template {
  readonly instruction: Instruction;
  readonly form: Form;
  /** Its places in the opcode table. */
  readonly rows: number[];
}

/** The opcode table has a page for each kind of repeat, of eight rows an opcode, by ModRM's middle field. */
export const REPEAT_PREFIXES = [0xf3, 0xf2];
export const ROWS_PER_PAGE = 256 * 8;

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
const ALL_FIELDS = [0, 1, 2, 3, 4, 5, 6, 7];

function hasTemplate(instruction: Instruction): boolean {
  const { mnemonic } = instruction;
  return (
    TRANSFERS.includes(mnemonic) || (mnemonic !== 'esc' && mnemonic !== 'wait' && isTranslatable(instruction))
  );
}

export function usesImpliedSegment({ form }: Template): boolean {
  return form.mnemonic === 'xlat' || form.operands[0]?.startsWith('X');
}

/** Found by decoding a sample of each opcode, so the instruction table alone says what there is. */
export function listTemplates(): Template[] {
  const templates: Template[] = [];
  const sample = new Uint8Array(8);
  const add = (page: number, opcode: number, fields: number[]): void => {
    const form = formOf(opcode, fields[0] << 3);
    const bytes = form.hasModrm ? [opcode, fields[0] << 3] : [opcode];
    sample.fill(0).set(page === 0 ? bytes : [REPEAT_PREFIXES[page - 1], ...bytes]);
    const instruction = decode(sample, 0, 0, sample.length);
    if (form.mnemonic === 'invalid' || !hasTemplate(instruction) || (page > 0 && form.operands[0][0] !== 'X'))
      return;
    if (form.operands[0]?.startsWith('G')) instruction.first = Place.Field;
    if (form.operands[1]?.startsWith('G')) instruction.second = Place.Field;
    const rows = fields.map((field) => page * ROWS_PER_PAGE + opcode * 8 + field);
    templates.push({ instruction, form, rows });
  };
  for (let opcode = 0; opcode < 256; opcode++) {
    if (isGroup(opcode) || formOf(opcode, 0).operands.includes('Sw')) {
      for (const field of ALL_FIELDS) add(0, opcode, [field]);
    } else add(0, opcode, ALL_FIELDS);
  }
  for (let opcode = FIRST_STRING_OPCODE; opcode <= LAST_STRING_OPCODE; opcode++) {
    for (let page = 1; page <= REPEAT_PREFIXES.length; page++) add(page, opcode, ALL_FIELDS);
  }
  return templates;
}
