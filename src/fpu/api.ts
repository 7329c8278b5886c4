/** An 80287's whole state is this many bytes of machine memory, 16-byte aligned, so a copy is a fork. */
export const FPU_STATE_SIZE = 256;

/** Every Escape's code is below this. */
export const ESCAPE_CODES = 8 << 8;

/** One escape instruction. Addresses are linear; the CPU has checked the operand's limit and rights. */
export interface Escape {
  /** The opcode's low three bits, then the ModRM byte without its addressing mode. */
  readonly code: number;
  /** Bytes of the memory operand: 0 for the register forms. */
  readonly operandSize: number;
  readonly writesOperand: boolean;
  /** FSTSW AX: the CPU moves `statusWord` there itself. */
  readonly storesStatusInAx: boolean;
  /** Whether a pending unmasked exception faults before it runs: all but the FN forms. */
  readonly waits: boolean;
  execute(memory: DataView, state: number, operand: number): void;
}

export interface Fpu {
  /** `opcode` is 0xd8 to 0xdf. Undefined for an encoding that the 80287 lacks. */
  decode(opcode: number, modrm: number): Escape | undefined;
  /** To the state in which a program starts. */
  reset(memory: DataView, state: number): void;
  /** FNINIT. */
  initialize(memory: DataView, state: number): void;
  statusWord(memory: DataView, state: number): number;
  errorPending(memory: DataView, state: number): boolean;
  /** The 94 bytes of FSAVE, without its reset. */
  snapshot(memory: DataView, state: number): Uint8Array;
}

/** Where the 16-bit status word is within the state. Its bit 7 is set while an error is pending. */
export const FPU_STATUS_OFFSET = 2;
