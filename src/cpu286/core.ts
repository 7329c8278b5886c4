import { Accelerator } from '../fpu/accelerator.js';
import { Exception, Register, Segment, type Stop } from './api.js';
import type { CodeCache } from './code-cache.js';
import { LocalDescriptorTable, type Mapping } from './descriptor-table.js';
import { escapeModule } from './escape-modules.js';
import { type Instruction, OperandKind } from './instruction.js';
import { byteRegisterAddress, StateIndex, StackWindow, State } from './layout.js';
import type { Observer } from './translator/observer.js';

/** Thrown by an instruction that cannot finish. It is not an Error, as a stack trace costs too much. */
export class Fault {
  constructor(readonly exception: Exception) {}
}

export function fault(exception: Exception): never {
  throw new Fault(exception);
}

/** The running processor: its registers in the machine's memory, and checked access through its segments. */
export class Core {
  readonly memory: Uint8Array;
  readonly view: DataView;
  readonly registers: Uint16Array;
  readonly state: Int32Array;
  readonly processState: Uint8Array;
  readonly accelerator: Accelerator;
  table = new LocalDescriptorTable();
  /** Undefined while CS holds no code segment. */
  code: CodeCache | undefined = undefined;
  ip = 0;
  /** Set by an instruction after which every tier must return to `Processor.run`. */
  interrupted = false;
  /** Why `run` must return, if it must. */
  stop: Stop | undefined = undefined;
  vector = 0;
  /** What the last instruction cost beyond the one unit that each does. */
  extraCost = 0;
  observer: Observer | undefined = undefined;

  constructor(buffer: ArrayBufferLike, wasmMemory: WebAssembly.Memory | undefined) {
    this.memory = new Uint8Array(buffer);
    this.view = new DataView(buffer);
    this.registers = new Uint16Array(buffer, State.Registers, Register.DI + 2);
    this.state = new Int32Array(buffer, 0, State.Blocks / 4);
    this.accelerator = new Accelerator(this.view, State.FloatingPoint, wasmMemory, escapeModule);
    this.processState = new Uint8Array(buffer, 0, State.ProcessEnd);
  }

  halt(stop: Stop, vector: number): void {
    this.stop = stop;
    this.vector = vector;
    this.interrupted = true;
  }

  selector(segment: Segment): number {
    return this.state[StateIndex.Selector + segment * StateIndex.PerSegment];
  }

  base(segment: Segment): number {
    return this.state[StateIndex.Base + segment * StateIndex.PerSegment];
  }

  size(segment: Segment): number {
    return this.state[StateIndex.ReadLimit + segment * StateIndex.PerSegment] + 1;
  }

  map(segment: Segment, selector: number, mapping: Mapping): void {
    const { state } = this;
    const record = segment * StateIndex.PerSegment;
    state[StateIndex.Selector + record] = selector;
    state[StateIndex.Base + record] = mapping.base;
    state[StateIndex.ReadLimit + record] = mapping.readSize - 1;
    state[StateIndex.WriteLimit + record] = mapping.writeSize - 1;
    if (segment === Segment.SS)
      state[StateIndex.StackRoom] = Math.max(mapping.writeSize - StackWindow.Size, 0);
    if (segment === Segment.CS) this.code = mapping.code;
  }

  /** Brings `code` into line with a CS that was set directly in memory. */
  findCode(): void {
    this.code = this.table.resolve(Segment.CS, this.selector(Segment.CS))?.code;
  }

  resolve(segment: Segment, selector: number): Mapping {
    return this.table.resolve(segment, selector) ?? fault(Exception.Protection);
  }

  loadSegment(segment: Segment, selector: number): void {
    this.map(segment, selector, this.resolve(segment, selector));
  }

  /** The address in memory of `size` bytes that may be read. */
  readable(segment: Segment, offset: number, size: number): number {
    const { state } = this;
    const record = segment * StateIndex.PerSegment;
    if (offset + size - 1 > state[StateIndex.ReadLimit + record]) limitFault(segment);
    return state[StateIndex.Base + record] + offset;
  }

  writable(segment: Segment, offset: number, size: number): number {
    const { state } = this;
    const record = segment * StateIndex.PerSegment;
    if (offset + size - 1 > state[StateIndex.WriteLimit + record]) limitFault(segment);
    return state[StateIndex.Base + record] + offset;
  }

  /** The offset of an instruction's memory operand. */
  offsetOf(instruction: Instruction): number {
    const { registers } = this;
    return (registers[instruction.base] + registers[instruction.index] + instruction.displacement) & 0xffff;
  }

  load(address: number, size: number): number {
    return size === 2 ? this.view.getUint16(address, true) : this.memory[address];
  }

  store(address: number, size: number, value: number): void {
    if (size === 2) this.view.setUint16(address, value, true);
    else this.memory[address] = value;
  }

  readWord(segment: Segment, offset: number): number {
    return this.view.getUint16(this.readable(segment, offset & 0xffff, 2), true);
  }

  writeWord(segment: Segment, offset: number, value: number): void {
    this.view.setUint16(this.writable(segment, offset & 0xffff, 2), value, true);
  }

  /** The value of a general register, memory or immediate operand. */
  read(instruction: Instruction, operand: number): number {
    const { size } = instruction;
    if (operand < OperandKind.Memory)
      return size === 2 ? this.registers[operand] : this.memory[byteRegisterAddress(operand)];
    if (operand === OperandKind.Immediate) return instruction.immediate;
    return this.load(this.readable(instruction.segment, this.offsetOf(instruction), size), size);
  }

  /** The address of the first operand, to be written. Registers have addresses too. */
  destination(instruction: Instruction): number {
    const { first, size } = instruction;
    if (first < OperandKind.Memory) return size === 2 ? first * 2 : byteRegisterAddress(first);
    return this.writable(instruction.segment, this.offsetOf(instruction), size);
  }

  push(value: number): void {
    const top = this.registers[Register.SP] - 2;
    this.writeWord(Segment.SS, top, value);
    this.registers[Register.SP] = top;
  }

  /** The word `depth` bytes into the stack. Instructions move SP only once nothing more can fault. */
  peek(depth: number): number {
    return this.readWord(Segment.SS, this.registers[Register.SP] + depth);
  }

  /** A near target, checked against the code segment's limit. */
  target(offset: number): number {
    if (offset >= this.size(Segment.CS)) fault(Exception.Protection);
    return offset;
  }
}

function limitFault(segment: Segment): never {
  return fault(segment === Segment.SS ? Exception.Stack : Exception.Protection);
}
