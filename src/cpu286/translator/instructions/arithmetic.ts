import { Op } from '../../../wasm/opcodes.js';
import { Register } from '../../api.js';
import { type Instruction, OperandKind } from '../../instruction.js';
import { FlagSource } from '../emit/dataflow.js';
import { type Emitter, Local, Use, type Translation } from '../emit/emitter.js';
import { maskOf, pushCarry, replaceCarry, setFlagSource, signed, signExtension } from '../emit/lazy-flags.js';
import {
  moveStackByImmediate,
  prepare,
  read,
  readRegister,
  truncate,
  write,
  writeRegister,
} from '../emit/operands.js';

function combine(e: Emitter, instruction: Instruction, op: Op, source: FlagSource, use: Use): void {
  const { first, second, size } = instruction;
  prepare(e, instruction, use);
  read(e, instruction, first).tee(Local.Left);
  read(e, instruction, second).tee(Local.Right).op(op).set(Local.Result);
  setFlagSource(e, source, size);
  if (second === OperandKind.Immediate && e.knowsImmediates) e.dataflow.right = instruction.immediate;
  if (use === Use.Read) return;
  const movesStack =
    first === Register.SP && size === 2 && second === OperandKind.Immediate && source !== FlagSource.Logic;
  if (movesStack) moveStackByImmediate(e, instruction, op);
  else write(e, instruction, Local.Result, source === FlagSource.Logic);
}

function combineWithCarry(e: Emitter, instruction: Instruction, op: Op): void {
  prepare(e, instruction, Use.Write);
  pushCarry(e).set(Local.A);
  read(e, instruction, instruction.first).tee(Local.Left);
  read(e, instruction, instruction.second).tee(Local.Right).op(op).get(Local.A).op(op).set(Local.Result);
  setFlagSource(e, FlagSource.Sum, instruction.size);
  write(e, instruction, Local.Result, false);
}

function count(e: Emitter, instruction: Instruction, op: Op): void {
  prepare(e, instruction, Use.Write);
  pushCarry(e).set(Local.Carry);
  read(e, instruction, instruction.first).tee(Local.Left).i32(1).tee(Local.Right).op(op).set(Local.Result);
  setFlagSource(e, FlagSource.Count, instruction.size);
  write(e, instruction, Local.Result, false);
}

function multiply(e: Emitter, instruction: Instruction, isSigned: boolean): void {
  const { f } = e;
  const { size, first, second } = instruction;
  const wide = second === OperandKind.None;
  const product = Local.A;
  prepare(e, instruction, Use.Read);
  if (!wide && e.knowsImmediates) f.i32(signed(instruction.immediate, size));
  else {
    if (wide) readRegister(e, Register.AX, size);
    else e.pushImmediate(instruction);
    if (isSigned) f.op(signExtension(size));
  }
  read(e, instruction, wide ? first : second);
  if (isSigned) f.op(signExtension(size));
  truncate(f.op(Op.I32Mul).tee(product));
  writeRegister(e, wide ? Register.AX : first, 2);
  truncate(
    f
      .get(product)
      .i32(8 * size)
      .op(Op.I32ShrU),
    size,
  ).set(Local.Result);
  if (wide && size === 2) {
    f.get(Local.Result);
    e.set(Register.DX);
  }
  f.get(product).get(product);
  if (isSigned) f.op(signExtension(size));
  else truncate(f, size);
  f.op(Op.I32Ne).tee(Local.Carry).set(Local.Overflow);
  setFlagSource(e, FlagSource.Explicit, size);
}

function divide(e: Emitter, instruction: Instruction, isSigned: boolean): void {
  const { f } = e;
  const { size } = instruction;
  const [divisor, dividend, quotient] = [Local.A, Local.B, Local.C];
  prepare(e, instruction, Use.Read);
  read(e, instruction, instruction.first);
  if (isSigned) f.op(signExtension(size));
  f.tee(divisor);
  // WebAssembly would trap on 0, and on -1 with the smallest dividend.
  if (isSigned) f.i32(1).op(Op.I32Add).i32(2).op(Op.I32LtU);
  else f.i32(1).op(Op.I32LtU);
  e.bailOutIf();
  e.get(Register.AX);
  if (size === 2) e.get(Register.DX).i32(16).op(Op.I32Shl).op(Op.I32Or);
  else if (isSigned) f.op(Op.I32Extend16S);
  f.set(dividend);
  f.get(dividend)
    .get(divisor)
    .op(isSigned ? Op.I32DivS : Op.I32DivU)
    .tee(quotient);
  if (isSigned) f.get(quotient).op(signExtension(size)).op(Op.I32Xor);
  else f.i32(maskOf(size)).op(Op.I32GtU);
  e.bailOutIf();
  truncate(f.get(quotient), size);
  truncate(f.get(dividend).get(quotient).get(divisor).op(Op.I32Mul).op(Op.I32Sub), size);
  if (size === 2) e.set(Register.DX);
  else f.i32(8).op(Op.I32Shl).op(Op.I32Or);
  e.set(Register.AX);
}

/** Pops the new CF. */
function setCarry(e: Emitter): void {
  e.f.set(Local.A);
  replaceCarry(e, Local.A);
}

export const arithmetic = {
  add: (e, instruction) => combine(e, instruction, Op.I32Add, FlagSource.Sum, Use.Write),
  sub: (e, instruction) => combine(e, instruction, Op.I32Sub, FlagSource.Difference, Use.Write),
  cmp: (e, instruction) => combine(e, instruction, Op.I32Sub, FlagSource.Difference, Use.Read),
  and: (e, instruction) => combine(e, instruction, Op.I32And, FlagSource.Logic, Use.Write),
  or: (e, instruction) => combine(e, instruction, Op.I32Or, FlagSource.Logic, Use.Write),
  xor: (e, instruction) => combine(e, instruction, Op.I32Xor, FlagSource.Logic, Use.Write),
  test: (e, instruction) => combine(e, instruction, Op.I32And, FlagSource.Logic, Use.Read),
  adc: (e, instruction) => combineWithCarry(e, instruction, Op.I32Add),
  sbb: (e, instruction) => combineWithCarry(e, instruction, Op.I32Sub),
  inc: (e, instruction) => count(e, instruction, Op.I32Add),
  dec: (e, instruction) => count(e, instruction, Op.I32Sub),
  mul: (e, instruction) => multiply(e, instruction, false),
  imul: (e, instruction) => multiply(e, instruction, true),
  div: (e, instruction) => divide(e, instruction, false),
  idiv: (e, instruction) => divide(e, instruction, true),
  not(e, instruction) {
    prepare(e, instruction, Use.Write);
    read(e, instruction, instruction.first).i32(maskOf(instruction.size)).op(Op.I32Xor).set(Local.A);
    write(e, instruction, Local.A, true);
  },
  neg(e, instruction) {
    prepare(e, instruction, Use.Write);
    e.f.i32(0).tee(Local.Left);
    read(e, instruction, instruction.first).tee(Local.Right).op(Op.I32Sub).set(Local.Result);
    setFlagSource(e, FlagSource.Difference, instruction.size);
    write(e, instruction, Local.Result, false);
  },
  cbw(e) {
    truncate(readRegister(e, Register.AX, 1).op(Op.I32Extend8S));
    e.set(Register.AX);
  },
  cwd(e) {
    e.get(Register.AX).op(Op.I32Extend16S).i32(16).op(Op.I32ShrU);
    e.set(Register.DX);
  },
  clc(e) {
    e.f.i32(0);
    setCarry(e);
  },
  stc(e) {
    e.f.i32(1);
    setCarry(e);
  },
  cmc(e) {
    pushCarry(e).op(Op.I32Eqz);
    setCarry(e);
  },
} satisfies Record<string, Translation>;
