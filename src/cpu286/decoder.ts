import { Register, Segment } from './api.js';
import { type Form, formOf, TWO_BYTE } from './instruction-table.js';
import { type Instruction, NO_REGISTER, OperandKind, Repeat } from './instruction.js';

/** The 80286 faults on a longer one, which only redundant prefixes can make. */
const LONGEST_INSTRUCTION = 10;
const NO_OVERRIDE = -1;

enum Opcode {
  TwoByte = 0x0f,
  Wait = 0x9b,
  Interrupt = 0xcd,
  Escape = 0xd8,
  Lock = 0xf0,
  LockAlias = 0xf1,
  RepeatWhileUnequal = 0xf2,
  RepeatWhileEqual = 0xf3,
  Undefined = 0x64,
}

/** The interrupts that compilers put in place of WAIT and an escape, so that a kernel could emulate it. */
export enum Emulated {
  FirstEscape = 0xf0,
  OverrideEs = 0xf8,
  Wait = 0xf9,
  OverrideSs = 0xfa,
}

const BX = Register.BX;
const BP = Register.BP;
const SI = Register.SI;
const DI = Register.DI;
const BASES = [BX, BX, BP, BP, SI, DI, BP, BX];
const INDEXES = [SI, DI, SI, DI, NO_REGISTER, NO_REGISTER, NO_REGISTER, NO_REGISTER];

function unbound(): never {
  throw new Error('an instruction ran before it was given a handler');
}

// The instruction being read. Decoding is never re-entered.
let bytes: Uint8Array;
let position = 0;
let override = NO_OVERRIDE;

/** Decodes at `offset` of a code segment that starts at `base` in `memory` and has `size` bytes. */
export function decode(memory: Uint8Array, base: number, offset: number, size: number): Instruction {
  const instruction: Instruction = {
    offset,
    length: 0,
    next: 0,
    mnemonic: 'invalid',
    opcode: 0,
    modrm: 0,
    size: 2,
    first: OperandKind.None,
    second: OperandKind.None,
    immediate: 0,
    extra: 0,
    segment: Segment.DS,
    base: NO_REGISTER,
    index: NO_REGISTER,
    displacement: 0,
    repeat: Repeat.No,
    emulated: false,
    execute: unbound,
    following: undefined,
  };
  bytes = memory;
  position = base + offset;
  override = NO_OVERRIDE;
  instruction.opcode = readOpcode(instruction);
  readOperands(instruction, formOf(instruction.opcode, bytes[position]), base);
  bytes = NOTHING;
  if (override !== NO_OVERRIDE) instruction.segment = override;
  instruction.length = position - base - offset;
  instruction.next = (offset + instruction.length) & 0xffff;
  if (instruction.length > LONGEST_INSTRUCTION || offset + instruction.length > size) {
    instruction.mnemonic = 'overrun';
  }
  return instruction;
}

/** Stands in between calls, so that a dropped machine's memory is not kept alive. */
const NOTHING = new Uint8Array(0);

export function isOverride(opcode: number): boolean {
  return (opcode & 0xe7) === 0x26;
}

function readOpcode(instruction: Instruction): number {
  for (let count = 0; count <= LONGEST_INSTRUCTION; count++) {
    const opcode: Opcode = bytes[position++] | 0;
    if (isOverride(opcode)) override = (opcode >> 3) & 3;
    else if (opcode === Opcode.RepeatWhileEqual) instruction.repeat = Repeat.WhileEqual;
    else if (opcode === Opcode.RepeatWhileUnequal) instruction.repeat = Repeat.WhileUnequal;
    else if (opcode === Opcode.TwoByte) return TWO_BYTE | bytes[position++];
    else if (opcode === Opcode.Interrupt) return readInterrupt(instruction);
    else if (opcode !== Opcode.Lock && opcode !== Opcode.LockAlias) return opcode;
  }
  return Opcode.Undefined;
}

function readInterrupt(instruction: Instruction): number {
  const vector: Emulated = bytes[position] | 0;
  if (vector < Emulated.FirstEscape || vector > Emulated.OverrideSs) return Opcode.Interrupt;
  position++;
  instruction.emulated = true;
  if (vector < Emulated.OverrideEs) return Opcode.Escape | (vector & 7);
  if (vector === Emulated.Wait) return Opcode.Wait;
  override = vector === Emulated.OverrideEs ? Segment.ES : Segment.SS;
  // Compilers write the escape as itself or as its interrupt, and the kernel reads only its low bits.
  return Opcode.Escape | (bytes[position++] & 7);
}

function readWord(): number {
  position += 2;
  return bytes[position - 2] | (bytes[position - 1] << 8);
}

function readSignedByte(): number {
  return (bytes[position++] << 24) >> 24;
}

function readOperands(instruction: Instruction, form: Form, base: number): void {
  const { operands } = form;
  instruction.mnemonic = form.mnemonic;
  instruction.size = form.size;
  if (form.hasModrm) readModrm(instruction);
  if (operands.length > 0) instruction.first = readOperand(instruction, operands[0], base);
  if (operands.length > 1) instruction.second = readOperand(instruction, operands[1], base);
  if (operands.length > 2) readOperand(instruction, operands[2], base);
  if (form.mnemonic === 'mov' && instruction.first === OperandKind.Segment + Segment.CS) {
    instruction.mnemonic = 'invalid';
  }
}

function readModrm(instruction: Instruction): void {
  const modrm = (instruction.modrm = bytes[position++] | 0);
  const mode = modrm >> 6;
  if (mode === 3) return;
  if (mode === 0 && (modrm & 7) === 6) {
    instruction.displacement = readWord();
    return;
  }
  instruction.base = BASES[modrm & 7];
  instruction.index = INDEXES[modrm & 7];
  if (instruction.base === BP) instruction.segment = Segment.SS;
  if (mode === 1) instruction.displacement = readSignedByte();
  else if (mode === 2) instruction.displacement = (readWord() << 16) >> 16;
}

function immediate(instruction: Instruction, value: number): OperandKind {
  if (instruction.first === OperandKind.Immediate) instruction.extra = value;
  else instruction.immediate = value & 0xffff;
  return OperandKind.Immediate;
}

function readOperand(instruction: Instruction, operand: string, base: number): number {
  const { modrm } = instruction;
  switch (operand) {
    case 'Ew':
    case 'Eb':
    case 'E':
      return modrm >= 0xc0 ? modrm & 7 : OperandKind.Memory;
    case 'Gw':
    case 'Gb':
      return (modrm >> 3) & 7;
    case 'Zw':
    case 'Zb':
      return instruction.opcode & 7;
    case 'Jb':
      return immediate(instruction, readSignedByte() + position - base);
    case 'Jw':
      return immediate(instruction, readWord() + position - base);
    case 'Iw':
      return immediate(instruction, readWord());
    case 'Is':
      return immediate(instruction, readSignedByte());
    case 'Ib':
      return immediate(instruction, bytes[position++] | 0);
    case '1':
      return immediate(instruction, 1);
    case 'AX':
    case 'AL':
      return Register.AX;
    case 'CL':
      return Register.CX;
    case 'DX':
      return Register.DX;
    case 'Ow':
    case 'Ob':
      instruction.displacement = readWord();
      return OperandKind.Memory;
    case 'M':
    case 'Mp':
      if (modrm >= 0xc0) instruction.mnemonic = 'invalid';
      return OperandKind.Memory;
    case 'Ap':
      instruction.immediate = readWord();
      instruction.extra = readWord();
      return OperandKind.Immediate;
    case 'Sw':
      if (modrm & 0x20) instruction.mnemonic = 'invalid';
      return OperandKind.Segment + ((modrm >> 3) & 3);
    case 'ES':
    case 'CS':
    case 'SS':
    case 'DS':
      return OperandKind.Segment + ((instruction.opcode >> 3) & 3);
    default:
      return OperandKind.None;
  }
}
