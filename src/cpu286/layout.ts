/**
 * The start of a machine's memory, where both engines keep the running processor. Every figure is a
 * byte address. The addresses are fixed so that translated code reaches them as constants.
 */
export enum State {
  /** Eight words in the order of their encoding, then a ninth that is always zero. */
  Registers = 0,
  /** The two halves of the arithmetic flags: see flags.ts. */
  FlagResult = 20,
  FlagOperands = 24,
  /** The rest of FLAGS, in place. */
  ControlFlags = 28,
  /** Four records of SegmentField. */
  Segments = 32,
  FloatingPoint = 96,
  /** A StackWindow is within the limit if it starts at an offset below this. */
  StackRoom = 352,
  /** All that comes before this belongs to one process. */ ProcessEnd = 356,
  Budget = 368,
  /** Why WebAssembly code bailed out: an ExitRequest. */
  ExitRequest = 372,
  /** Its low word is where WebAssembly code stopped. */
  Ip = 376,
  /** The Heat at which the fast interpreter hands over. */
  Threshold = 380,
  /** The bits that every loaded code selector has. */
  Privilege = 384,
  /** These three, TranslatedSpans and Stamps serve mutable code: see translator/regions/mutable-code.ts. */
  Epoch = 388,
  GuardStart = 392,
  GuardEnd = 396,
  /** The control flags that POPF can change. */
  WritableFlags = 400,
  /** The fast interpreter's: the last address in memory where it may start an instruction. */
  LastSafeAddress = 404,
  /** And the location of its code segment's offset 0. */
  CodeStart = 408,
  DecodeTables = 0x400,
  /** For each of the 80287's escape codes: see runtime/escape-table.ts. */
  Escapes = 0xb000,
  /** For each selector, a record of SegmentField. A base of 0 means not cached. */
  DescriptorCache = 0x10000,
  /** The translator's hash table of entry points. */
  Entries = 0x110000,
  EntriesEnd = 0x190000,
  Heat = 0x1a0000,
  HeatEnd = 0x9a0000,
  TranslatedSpans = 0x9b0000,
  Stamps = 0x9d0000,
  Blocks = 0xa10000,
}

export enum SegmentField {
  /** In the descriptor cache this field holds the code id of a code segment, or 0. */
  Selector = 0,
  Base = 4,
  /** The last offset that may be read, or -1. Then one comparison checks either a byte or a word. */
  ReadLimit = 8,
  WriteLimit = 12,
  RecordSize = 16,
}

/** The same addresses, as indexes into an Int32Array. */
export enum StateIndex {
  FlagResult = State.FlagResult / 4,
  FlagOperands = State.FlagOperands / 4,
  ControlFlags = State.ControlFlags / 4,
  Selector = (State.Segments + SegmentField.Selector) / 4,
  Base = (State.Segments + SegmentField.Base) / 4,
  ReadLimit = (State.Segments + SegmentField.ReadLimit) / 4,
  WriteLimit = (State.Segments + SegmentField.WriteLimit) / 4,
  PerSegment = SegmentField.RecordSize / 4,
  Budget = State.Budget / 4,
  ExitRequest = State.ExitRequest / 4,
  Ip = State.Ip / 4,
  StackRoom = State.StackRoom / 4,
  Epoch = State.Epoch / 4,
  Threshold = State.Threshold / 4,
  Privilege = State.Privilege / 4,
  WritableFlags = State.WritableFlags / 4,
}

/** The bytes around SP that WebAssembly code checks against the limit all at once. */
export enum StackWindow {
  Below = 64,
  Size = 82,
}

export const BLOCK_SIZE = 0x10000;

/** The address of AL, CL, DL, BL, AH, CH, DH or BH. */
export function byteRegisterAddress(register: number): number {
  return ((register & 3) << 1) | (register >> 2);
}
