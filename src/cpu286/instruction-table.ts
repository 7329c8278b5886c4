/**
 * The 80286's instructions: a mnemonic, then operands in the notation of Intel's opcode map.
 *
 *   E  register or memory, by ModRM    G  register, by ModRM      M  memory only
 *   S  segment register, by ModRM      Z  register, in the opcode O  memory at an absolute offset
 *   I  immediate (Is: a signed byte)   J  relative target         A  absolute far target
 *   X  the string operands             b, w  byte, word           p  far pointer
 *
 * Anything else is that very register or number. A list is a group, chosen by ModRM's middle field.
 */
type Row = string | readonly (string | undefined)[] | undefined;

const ARITHMETIC = ['add', 'or', 'adc', 'sbb', 'and', 'sub', 'xor', 'cmp'] as const;
const ARITHMETIC_FORMS = ['Eb,Gb', 'Ew,Gw', 'Gb,Eb', 'Gw,Ew', 'AL,Ib', 'AX,Iw'];
const SHIFTS = ['rol', 'ror', 'rcl', 'rcr', 'shl', 'shr', 'shl', 'sar'] as const;

export type Mnemonic =
  | (typeof ARITHMETIC | typeof SHIFTS)[number]
  | ('test' | 'inc' | 'dec' | 'not' | 'neg' | 'mul' | 'imul' | 'div' | 'idiv' | 'cbw' | 'cwd')
  | ('daa' | 'das' | 'aaa' | 'aas' | 'aam' | 'aad' | 'salc')
  | ('mov' | 'xchg' | 'lea' | 'les' | 'lds' | 'xlat' | 'nop' | 'lahf' | 'sahf')
  | ('push' | 'pop' | 'pusha' | 'popa' | 'pushf' | 'popf' | 'enter' | 'leave')
  | ('movs' | 'cmps' | 'stos' | 'lods' | 'scas')
  | ('jcc' | 'jmp' | 'jmpf' | 'call' | 'callf' | 'ret' | 'retf' | 'loop' | 'loope' | 'loopne' | 'jcxz')
  | ('int' | 'int3' | 'into' | 'iret' | 'bound' | 'cmc' | 'clc' | 'stc' | 'cld' | 'std' | 'esc' | 'wait')
  | ('arpl' | 'lar' | 'lsl' | 'verr' | 'verw' | 'sldt' | 'str' | 'sgdt' | 'sidt' | 'smsw')
  | ('in' | 'out' | 'ins' | 'outs' | 'hlt' | 'cli' | 'sti')
  | ('lldt' | 'ltr' | 'lgdt' | 'lidt' | 'lmsw' | 'clts' | 'loadall')
  /** Not instructions: an undefined encoding, and one that is too long or crosses the segment's limit. */
  | ('invalid' | 'overrun');

/** Added to the second byte of an opcode that starts with 0x0f. */
export const TWO_BYTE = 0x100;

const group = (names: readonly string[], operands: string): string[] =>
  names.map((name) => `${name} ${operands}`);
const unary = (size: string): string[] => [
  ...group(['test', 'test'], `E${size},I${size}`),
  ...group(['not', 'neg', 'mul', 'imul', 'div', 'idiv'], `E${size}`),
];

/** Each line starts at its opcode and runs on from there. */
// prettier-ignore
const lines = (): [number, ...Row[]][] => [
  ...ARITHMETIC.map((name, row): [number, ...Row[]] => [row * 8, ...ARITHMETIC_FORMS.map((form) => `${name} ${form}`)]),
  [0x06, 'push ES', 'pop ES'], [0x0e, 'push CS'], [0x16, 'push SS', 'pop SS'], [0x1e, 'push DS', 'pop DS'],
  [0x27, 'daa'], [0x2f, 'das'], [0x37, 'aaa'], [0x3f, 'aas'],
  [0x40, ...['inc Zw', 'dec Zw', 'push Zw', 'pop Zw'].flatMap((row) => Array<Row>(8).fill(row))],
  [0x60, 'pusha', 'popa', 'bound Gw,Mp', 'arpl Ew,Gw'],
  [0x68, 'push Iw', 'imul Gw,Ew,Iw', 'push Is', 'imul Gw,Ew,Is', 'ins Xb', 'ins Xw', 'outs Xb', 'outs Xw'],
  [0x70, ...Array<Row>(16).fill('jcc Jb')],
  [0x80, ...['Eb,Ib', 'Ew,Iw', 'Eb,Ib', 'Ew,Is'].map((form) => group(ARITHMETIC, form))],
  [0x84, 'test Eb,Gb', 'test Ew,Gw', 'xchg Eb,Gb', 'xchg Ew,Gw'],
  [0x88, 'mov Eb,Gb', 'mov Ew,Gw', 'mov Gb,Eb', 'mov Gw,Ew', 'mov Ew,Sw', 'lea Gw,M', 'mov Sw,Ew', ['pop Ew']],
  [0x90, 'nop', ...Array<Row>(7).fill('xchg AX,Zw')],
  [0x98, 'cbw', 'cwd', 'callf Ap', 'wait', 'pushf', 'popf', 'sahf', 'lahf'],
  [0xa0, 'mov AL,Ob', 'mov AX,Ow', 'mov Ob,AL', 'mov Ow,AX', 'movs Xb', 'movs Xw', 'cmps Xb', 'cmps Xw'],
  [0xa8, 'test AL,Ib', 'test AX,Iw', 'stos Xb', 'stos Xw', 'lods Xb', 'lods Xw', 'scas Xb', 'scas Xw'],
  [0xb0, ...Array<Row>(8).fill('mov Zb,Ib'), ...Array<Row>(8).fill('mov Zw,Iw')],
  [0xc0, group(SHIFTS, 'Eb,Ib'), group(SHIFTS, 'Ew,Ib'), 'ret Iw', 'ret', 'les Gw,Mp', 'lds Gw,Mp'],
  [0xc6, ['mov Eb,Ib'], ['mov Ew,Iw'], 'enter Iw,Ib', 'leave', 'retf Iw', 'retf', 'int3', 'int Ib', 'into', 'iret'],
  [0xd0, ...['Eb,1', 'Ew,1', 'Eb,CL', 'Ew,CL'].map((form) => group(SHIFTS, form))],
  [0xd4, 'aam Ib', 'aad Ib', 'salc', 'xlat', ...Array<Row>(8).fill('esc E')],
  [0xe0, 'loopne Jb', 'loope Jb', 'loop Jb', 'jcxz Jb', 'in AL,Ib', 'in AX,Ib', 'out Ib,AL', 'out Ib,AX'],
  [0xe8, 'call Jw', 'jmp Jw', 'jmpf Ap', 'jmp Jb', 'in AL,DX', 'in AX,DX', 'out DX,AL', 'out DX,AX'],
  [0xf4, 'hlt', 'cmc', unary('b'), unary('w'), 'clc', 'stc', 'cli', 'sti', 'cld', 'std'],
  [0xfe, ['inc Eb', 'dec Eb'], ['inc Ew', 'dec Ew', 'call Ew', 'callf Mp', 'jmp Ew', 'jmpf Mp', 'push Ew']],
  [TWO_BYTE, group(['sldt', 'str', 'lldt', 'ltr', 'verr', 'verw'], 'Ew')],
  [TWO_BYTE + 1, [...group(['sgdt', 'sidt', 'lgdt', 'lidt'], 'M'), 'smsw Ew', undefined, 'lmsw Ew']],
  [TWO_BYTE + 2, 'lar Gw,Ew', 'lsl Gw,Ew', undefined, 'loadall', 'clts'],
];

export interface Form {
  readonly mnemonic: Mnemonic;
  readonly operands: readonly string[];
  /** 1 for an operation on bytes, otherwise 2. */
  readonly size: number;
  readonly hasModrm: boolean;
}

const BYTE_OPERANDS = ['Eb', 'Gb', 'Zb', 'Ob', 'Xb', 'AL'];
const MODRM_OPERANDS = ['E', 'Eb', 'Ew', 'M', 'Mp'];

let rows: Row[] | undefined;
const forms = new Map<string, Form>();

function buildRows(): Row[] {
  const all = Array<Row>(2 * TWO_BYTE);
  for (const line of lines()) {
    for (let at = 1; at < line.length; at++) all[line[0] + at - 1] = line[at] as Row;
  }
  return all;
}

function parse(row: string): Form {
  const [mnemonic, list] = row.split(' ');
  const operands = list?.split(',') ?? [];
  const size = BYTE_OPERANDS.includes(operands[0]) ? 1 : 2;
  const hasModrm = operands.some((operand) => MODRM_OPERANDS.includes(operand));
  const form = { mnemonic: mnemonic as Mnemonic, operands, size, hasModrm };
  forms.set(row, form);
  return form;
}

export function isGroup(opcode: number): boolean {
  return typeof (rows ??= buildRows())[opcode] === 'object';
}

/** `following` is the byte after the opcode, which matters only to groups. */
export function formOf(opcode: number, following: number): Form {
  const entry = (rows ??= buildRows())[opcode];
  // A gap in a group is as long as the group's first member.
  const row =
    typeof entry === 'object'
      ? (entry[(following >> 3) & 7] ?? entry[0]!.replace(/\w+/, 'invalid'))
      : (entry ?? 'invalid');
  return forms.get(row) ?? parse(row);
}
