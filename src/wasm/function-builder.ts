import { ByteWriter } from './byte-writer.js';
import type { MemoryOp, Op, Type } from './opcodes.js';

export interface Signature {
  readonly parameters: readonly Type[];
  readonly result?: Type;
}

/** Names an open block, loop or if. */
export type Label = number;

enum Control {
  Block = 0x02,
  Loop = 0x03,
  If = 0x04,
  Else = 0x05,
  End = 0x0b,
  Br = 0x0c,
  BrIf = 0x0d,
  BrTable = 0x0e,
  Call = 0x10,
  CallIndirect = 0x11,
  LocalGet = 0x20,
  LocalSet = 0x21,
  LocalTee = 0x22,
  I32Const = 0x41,
  I64Const = 0x42,
  F64Const = 0x44,
  Prefix = 0xfc,
}
const NO_RESULT = 0x40;
const MEMORY_COPY = 10;
const MEMORY_FILL = 11;

/** Writes one function's instructions in stack order. Its parameters are locals 0, 1 and so on. */
export class FunctionBuilder {
  private readonly code = new ByteWriter();
  private readonly locals: Type[] = [];
  private depth = 0;

  constructor(
    readonly index: number,
    readonly signature: Signature,
  ) {}

  /** How many bytes of instructions it has so far. */
  get length(): number {
    return this.code.written().length;
  }

  local(type: Type): number {
    return this.signature.parameters.length + this.locals.push(type) - 1;
  }

  op(op: Op): this {
    this.code.byte(op);
    return this;
  }

  i32(value: number): this {
    this.code.byte(Control.I32Const).signed(value | 0);
    return this;
  }

  i64(value: bigint | number): this {
    this.code.byte(Control.I64Const).signedBig(BigInt.asIntN(64, BigInt(value)));
    return this;
  }

  f64(value: number): this {
    const bytes = new Uint8Array(8);
    new DataView(bytes.buffer).setFloat64(0, value, true);
    this.code.byte(Control.F64Const).bytes(bytes);
    return this;
  }

  get(local: number): this {
    return this.indexed(Control.LocalGet, local);
  }

  set(local: number): this {
    return this.indexed(Control.LocalSet, local);
  }

  tee(local: number): this {
    return this.indexed(Control.LocalTee, local);
  }

  /** A load takes an address from the stack, and a store an address and a value. `offset` is not negative. */
  access(access: MemoryOp, offset = 0): this {
    this.code.byte(access).byte(0).unsigned(offset);
    return this;
  }

  /** Takes destination, source and length. */
  memoryCopy(): this {
    this.code.byte(Control.Prefix).byte(MEMORY_COPY).byte(0).byte(0);
    return this;
  }

  /** Takes destination, byte and length. */
  memoryFill(): this {
    this.code.byte(Control.Prefix).byte(MEMORY_FILL).byte(0);
    return this;
  }

  block(result?: Type): Label {
    return this.open(Control.Block, result);
  }

  loop(result?: Type): Label {
    return this.open(Control.Loop, result);
  }

  if(result?: Type): this {
    this.open(Control.If, result);
    return this;
  }

  else(): this {
    this.code.byte(Control.Else);
    return this;
  }

  end(): this {
    this.depth--;
    this.code.byte(Control.End);
    return this;
  }

  br(label: Label): this {
    return this.indexed(Control.Br, this.depth - label);
  }

  brIf(label: Label): this {
    return this.indexed(Control.BrIf, this.depth - label);
  }

  brTable(labels: readonly Label[], otherwise: Label): this {
    this.indexed(Control.BrTable, labels.length);
    for (const label of labels) this.code.unsigned(this.depth - label);
    this.code.unsigned(this.depth - otherwise);
    return this;
  }

  call(functionIndex: number): this {
    return this.indexed(Control.Call, functionIndex);
  }

  callIndirect(typeIndex: number, table = 0): this {
    this.indexed(Control.CallIndirect, typeIndex).code.byte(table);
    return this;
  }

  encode(): Uint8Array {
    const { locals } = this;
    const starts = [...locals.keys()].filter((at) => locals[at] !== locals[at - 1]);
    const body = new ByteWriter().unsigned(starts.length);
    starts.forEach((start, run) =>
      body.unsigned((starts[run + 1] ?? locals.length) - start).byte(locals[start]),
    );
    return body.bytes(this.code.written()).byte(Control.End).written();
  }

  private indexed(code: Control, index: number): this {
    this.code.byte(code).unsigned(index);
    return this;
  }

  private open(code: Control, result: Type | undefined): Label {
    this.code.byte(code).byte(result ?? NO_RESULT);
    return ++this.depth;
  }
}
