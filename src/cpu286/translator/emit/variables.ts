import type { FunctionBuilder } from '../../../wasm/function-builder.js';
import { Op, Type } from '../../../wasm/opcodes.js';
import type { Emitter } from './emitter.js';
import { loadOf, truncate } from './operands.js';

// Keeps copies of frame slots and absolute variables in locals, so that reading one need not wait for the store
// that wrote it. Memory is always written as well, so no exit has anything to put back, and a read through a
// pointer needs no care. A write through a pointer drops the copies, but for those that a loop carries round:
// its address is compared with theirs, and they are read again if it may have hit one.

/** Each local costs V8's compilers time at every branch, so variables take turns in these few. */
const LOCALS = 16;
/** More than this would only be spilled from the host's registers. */
const MOST_HELD = 8;

/** A byte or a word at a fixed distance from the address in the local `base`. No two bases reach the same byte. */
export interface Variable {
  readonly base: number;
  readonly offset: number;
  readonly size: number;
  readonly local: number;
}

export const NO_VARIABLES: readonly Variable[] = [];

const overlap = (one: Variable, other: Variable): boolean =>
  one.base === other.base && one.offset < other.offset + other.size && other.offset < one.offset + one.size;

/** A region's variables. `Dataflow.held` says which are in their locals. */
export class Variables {
  /** Those that the loop being written keeps from one turn to the next. */
  carried = NO_VARIABLES;
  private readonly known = new Map<number, Variable>();
  private readonly locals: number[] = [];

  constructor(private readonly e: Emitter) {}

  at(base: number, offset: number, size: number): Variable {
    const key = (base << 18) | (offset << 1) | (size - 1);
    let variable = this.known.get(key);
    if (variable === undefined) {
      const local = (this.locals[this.known.size % LOCALS] ??= this.e.f.local(Type.I32));
      this.known.set(key, (variable = { base, offset, size, local }));
    }
    return variable;
  }

  push(variable: Variable): FunctionBuilder {
    const { f, dataflow } = this.e;
    if (dataflow.held.includes(variable)) return f.get(variable.local);
    this.load(variable);
    return this.hold(variable, dataflow.held) ? f.tee(variable.local) : f;
  }

  /** The local `value` has been stored in it. Unless it `fits`, it may have bits beyond the variable's size. */
  written(variable: Variable, value: number, fits: boolean): void {
    const { f, dataflow } = this.e;
    dataflow.held = dataflow.held.filter((other) => !overlap(variable, other));
    if (!this.hold(variable, dataflow.held)) return;
    f.get(value);
    if (!fits) truncate(f, variable.size);
    f.set(variable.local);
  }

  /** `size` bytes have been stored at the local `address`, which may be anywhere. */
  writtenThroughPointer(address: number, size: number): void {
    const { f, dataflow } = this.e;
    if (dataflow.held.length === 0) return;
    let left = (dataflow.held = dataflow.held.filter((variable) => this.carried.includes(variable)));
    while (left.length > 0) {
      const { base } = left[0];
      const group = left.filter((variable) => variable.base === base);
      const start = Math.min(...group.map(({ offset }) => offset)) - (size - 1);
      const end = Math.max(...group.map((variable) => variable.offset + variable.size));
      f.get(address).get(base).op(Op.I32Sub).i32(start).op(Op.I32Sub);
      f.i32(end - start)
        .op(Op.I32LtU)
        .if();
      for (const variable of group) this.load(variable).set(variable.local);
      f.end();
      left = left.filter((variable) => variable.base !== base);
    }
  }

  /** Makes `wanted` all that is held. */
  holdOnly(wanted: readonly Variable[]): void {
    const { dataflow } = this.e;
    for (const variable of wanted)
      if (!dataflow.held.includes(variable)) this.load(variable).set(variable.local);
    dataflow.held = wanted;
  }

  private load({ base, offset, size }: Variable): FunctionBuilder {
    return this.e.f.get(base).access(loadOf(size), offset);
  }

  /** False if its local is not to be had. */
  private hold(variable: Variable, held: readonly Variable[]): boolean {
    const { carried } = this;
    const kept = [];
    for (const other of carried) if (other.local === variable.local && other !== variable) return false;
    let excess = held.length + 1 - MOST_HELD;
    for (const other of held) {
      if (other.local !== variable.local && (carried.includes(other) || excess-- <= 0)) kept.push(other);
    }
    kept.push(variable);
    this.e.dataflow.held = kept;
    return true;
  }
}
