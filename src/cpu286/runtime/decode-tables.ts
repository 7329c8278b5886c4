import { Register } from '../api.js';
import { decode, isOverride } from '../decoder.js';
import { NO_REGISTER } from '../instruction.js';
import { SegmentField, State } from '../layout.js';
import { segmentField } from '../translator/emit/emitter.js';
import { Row } from './rows.js';

/** The kinds of ModRM operand that the commonest instructions have a short cut for. */
export enum Mode {
  Other,
  Register,
  /** BP and a byte. */
  Frame,
  Absolute,
  Count,
}

/** The bytes of an entry of Table.Modrm: the addresses of two registers and a segment's record, and a length. */
export enum Modrm {
  Base,
  Index,
  Segment,
  DisplacementLength,
}

/** Where the fast interpreter's tables are, from State.DecodeTables. */
export enum Table {
  Modrm = 0,
  /** For each ModRM byte, its column in Cases: the middle field and the Mode, in bytes. */
  Columns = 0x400,
  /** For each opcode and column, a word: which case to go to first. */
  Cases = 0x500,
  /** For each page, opcode and middle field, a Row. The pages are for no repeat prefix, REP and REPNE. */
  Rows = 0x4500,
  End = 0xa500,
}

export enum Case {
  /** The instruction is the reference interpreter's. */
  Slow,
  Prefix,
  General,
  FirstTemplate,
}

export const REPEAT_PREFIXES = [0xf3, 0xf2];
export const ROWS_PER_PAGE = 256 * 8;
export const FIRST_REGISTER_MODRM = 0xc0;
const MOV_OPCODE = 0x8b;

export const addressOf = (table: Table): number => State.DecodeTables + table;

export class DecodeTables {
  readonly bytes = new Uint8Array(Table.End);
  private readonly cases = new Uint16Array(this.bytes.buffer, Table.Cases, ROWS_PER_PAGE * Mode.Count);
  private readonly rows = new Int32Array(this.bytes.buffer, Table.Rows);

  constructor() {
    for (let modrm = 0; modrm < 256; modrm += modrm % 8 === 7 ? 0x39 : 1) this.describeModrm(modrm);
    for (let opcode = 0; opcode < 256; opcode++) {
      const page = REPEAT_PREFIXES.indexOf(opcode) + 1;
      const record = isOverride(opcode) ? segmentField((opcode >> 3) & 3, SegmentField.Selector) : 0;
      if (page === 0 && record === 0) continue;
      this.set(8 * opcode, 8, (record << Row.ThirdByte) | (page << Row.FourthByte), Case.Prefix);
    }
  }

  /** Fills `count` rows. Their instructions go first to the case `first`. */
  set(start: number, count: number, row: number, first: number): void {
    this.rows.fill(row, start, start + count);
    this.cases.fill(first, start * Mode.Count, (start + count) * Mode.Count);
  }

  setShortCut(start: number, count: number, mode: Mode, first: number): void {
    for (let row = start; row < start + count; row++) this.cases[row * Mode.Count + mode] = first;
  }

  /** `modrm` has a middle field of 0, and stands for the other seven too. */
  private describeModrm(modrm: number): void {
    const { base, index, segment, length } = decode(Uint8Array.of(MOV_OPCODE, modrm, 0, 0), 0, 0, 4);
    const entry = [2 * base, 2 * index, segmentField(segment, SegmentField.Selector), length - 2];
    let mode = Mode.Other;
    if (modrm >= FIRST_REGISTER_MODRM) mode = Mode.Register;
    else if (base === NO_REGISTER) mode = Mode.Absolute;
    else if (base === Register.BP && index === NO_REGISTER && length === 3) mode = Mode.Frame;
    for (let field = 0; field < 8; field++) {
      this.bytes.set(entry, Table.Modrm + 4 * (modrm + 8 * field));
      this.bytes[Table.Columns + modrm + 8 * field] = 2 * (field * Mode.Count + mode);
    }
  }
}
