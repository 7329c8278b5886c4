import type { Observer } from './translator/observer.js';

/** 64 KiB of a machine's memory, which is what one segment can reach. */
export interface Block {
  /** Where it starts in `Machine.memory`. */
  readonly base: number;
}

export interface Descriptor {
  readonly block: Block;
  /** The limit plus one: 0 to 65,536. */
  readonly size: number;
  /** Code is readable. Code over a block that was allocated, not shared, may be changed at any time. */
  readonly kind: 'code' | 'data' | 'read-only data';
}

/** In the order of their encoding. */
export enum Register {
  AX,
  CX,
  DX,
  BX,
  SP,
  BP,
  SI,
  DI,
}
export enum Segment {
  ES,
  CS,
  SS,
  DS,
}

export const CARRY_FLAG = 0x001;
export const TRAP_FLAG = 0x100;

export enum Stop {
  /** The budget is spent. */
  SliceOver,
  /** An `int`, `int3` or `into` ran: `vector` is its number, and IP is past it. Never 0xf0 to 0xfa. */
  Interrupt,
  /** `vector` is an Exception. IP is at the instruction, or past it for SingleStep. */
  Fault,
}

export enum Exception {
  Divide = 0,
  SingleStep = 1,
  Bound = 5,
  InvalidOpcode = 6,
  NotPresent = 11,
  Stack = 12,
  Protection = 13,
  FloatingPoint = 16,
}

/** The state of one process at privilege level 3: its registers, 80287 and local descriptor table. */
export interface Cpu {
  ip: number;
  /** Setting it changes only the flags that user mode may. */
  flags: number;
  readonly vector: number;
  /** How much of its budget the last `run` used. */
  readonly spent: number;

  get(register: Register): number;
  set(register: Register, value: number): void;
  setCarry(carry: boolean): void;
  selector(segment: Segment): number;
  /** False, with nothing changed, where the instruction would have faulted. */
  loadSelector(segment: Segment, selector: number): boolean;

  descriptor(selector: number): Descriptor | undefined;
  /** Takes effect at once, in loaded segment registers too. A removed DS or ES becomes null. */
  describe(selector: number, descriptor: Descriptor | undefined): void;

  /** As FNINIT does, which masks every exception. A new Cpu has three of them unmasked. */
  initializeFloatingPoint(): void;
  /** The 94 bytes of FSAVE, without its reset. */
  saveFloatingPoint(): Uint8Array;
  /** Registers and 80287, for fork. The descriptors must already be in place. */
  copyStateFrom(other: Cpu): void;

  /**
   * Runs until an interrupt, a fault or the end of `budget`, which counts about one for each
   * instruction. Where it stops depends on the program alone, not on the engine.
   */
  run(budget: number): Stop;
  /** A hint, which changes only the speed: the program has about `rest` times as much to do as it has done. */
  foresee(rest: number): void;
  dispose(): void;
}

export type Engine = 'interpreter' | 'translator' | 'auto';

export interface MachineOptions {
  readonly engine: Engine;
  /** How many blocks may be in use at once. */
  readonly blocks: number;
  /** Whether budgets must be counted alike by both engines. Otherwise the translator may estimate. */
  readonly exactBudget: boolean;
}

export interface Machine {
  /** Both views stay valid for the machine's life. */
  readonly memory: Uint8Array;
  readonly view: DataView;
  /** A block whose contents are unspecified: the caller clears what it exposes. Undefined when none is left. */
  allocate(): Block | undefined;
  /** A block holding `text`, then zeros, that nobody may write. Equal texts share it and its translations. */
  shareText(text: Uint8Array): Block | undefined;
  /** Blocks are counted: each allocate, shareText or retain needs one release. */
  retain(block: Block): void;
  release(block: Block): void;
  createCpu(): Cpu;
  /** Before anything runs. */
  observe(observer: Observer): void;
}
