import { Exception, Register } from '../api.js';
import { type Core, fault } from '../core.js';
import { carry, setArithmetic, setCarry, setCarryAndOverflow } from '../flags.js';
import { type Handler, type Instruction, OperandKind } from '../instruction.js';

export function signed(value: number, size: number): number {
  return size === 2 ? (value << 16) >> 16 : (value << 24) >> 24;
}

/** Adds `direction` times the second operand and the carry to the first. */
function accumulate(core: Core, instruction: Instruction, direction: number, carried: number): void {
  const { size } = instruction;
  const address = core.destination(instruction);
  const left = core.load(address, size);
  const right = core.read(instruction, instruction.second);
  const result = left + Math.imul(direction, right + carried);
  core.store(address, size, result);
  setArithmetic(core.state, size, result, left ^ right);
}

function finishLogic(core: Core, address: number, size: number, result: number): void {
  core.store(address, size, result);
  setArithmetic(core.state, size, result, result);
}

function count(core: Core, instruction: Instruction, step: number): void {
  const { size } = instruction;
  const { state } = core;
  const address = core.destination(instruction);
  const value = core.load(address, size);
  const carried = carry(state);
  core.store(address, size, value + step);
  setArithmetic(state, size, value + step, value ^ 1);
  setCarry(state, carried);
}

/** CF and OF say whether the product needs its high half. The 80286 sets the others from that half. */
function flagProduct(core: Core, size: number, product: number, fits: boolean): void {
  const high = size === 2 ? product >>> 16 : (product >> 8) & 0xff;
  setArithmetic(core.state, size, high, high);
  if (!fits) setCarryAndOverflow(core.state, 1, 1);
}

function accumulator(core: Core, size: number): number {
  return core.load(Register.AX, size);
}

function storeProduct({ registers }: Core, size: number, product: number): void {
  registers[Register.AX] = product;
  if (size === 2) registers[Register.DX] = product >> 16;
}

function dividend({ registers }: Core, size: number): number {
  return size === 2
    ? (registers[Register.DX] << 16) | registers[Register.AX]
    : signed(registers[Register.AX], 2);
}

function storeQuotient({ registers }: Core, size: number, quotient: number, remainder: number): void {
  registers[Register.AX] = size === 2 ? quotient : (remainder << 8) | (quotient & 0xff);
  if (size === 2) registers[Register.DX] = remainder;
}

/** The 80286's IDIV loses bit 14 of the dividend unnoticed where the rest gives a quotient of just -128. */
function asDividedByByte(whole: number, divisor: number): number {
  const rest = whole < 0 ? whole + 0x4000 : whole - 0x4000;
  return Math.abs(whole) >= 0x4000 && ((rest / divisor) | 0) === -128 && (whole ^ divisor) < 0 ? rest : whole;
}

export const arithmetic = {
  add: (core, instruction) => accumulate(core, instruction, 1, 0),
  adc: (core, instruction) => accumulate(core, instruction, 1, carry(core.state)),
  sub: (core, instruction) => accumulate(core, instruction, -1, 0),
  sbb: (core, instruction) => accumulate(core, instruction, -1, carry(core.state)),
  inc: (core, instruction) => count(core, instruction, 1),
  dec: (core, instruction) => count(core, instruction, -1),
  cmp(core, instruction) {
    const left = core.read(instruction, instruction.first);
    const right = core.read(instruction, instruction.second);
    setArithmetic(core.state, instruction.size, left - right, left ^ right);
  },
  test(core, instruction) {
    const result = core.read(instruction, instruction.first) & core.read(instruction, instruction.second);
    setArithmetic(core.state, instruction.size, result, result);
  },
  and(core, instruction) {
    const { size, second } = instruction;
    const address = core.destination(instruction);
    finishLogic(core, address, size, core.load(address, size) & core.read(instruction, second));
  },
  or(core, instruction) {
    const { size, second } = instruction;
    const address = core.destination(instruction);
    finishLogic(core, address, size, core.load(address, size) | core.read(instruction, second));
  },
  xor(core, instruction) {
    const { size, second } = instruction;
    const address = core.destination(instruction);
    finishLogic(core, address, size, core.load(address, size) ^ core.read(instruction, second));
  },
  not(core, instruction) {
    const address = core.destination(instruction);
    core.store(address, instruction.size, ~core.load(address, instruction.size));
  },
  neg(core, instruction) {
    const { size } = instruction;
    const address = core.destination(instruction);
    const value = core.load(address, size);
    core.store(address, size, 0 - value);
    setArithmetic(core.state, size, 0 - value, value);
  },
  mul(core, instruction) {
    const { size } = instruction;
    const product = Math.imul(accumulator(core, size), core.read(instruction, instruction.first));
    storeProduct(core, size, product);
    flagProduct(core, size, product, product >>> (8 * size) === 0);
  },
  imul(core, instruction) {
    const { size, first, second } = instruction;
    const wide = second === OperandKind.None;
    const left = wide ? accumulator(core, size) : instruction.immediate;
    const product = Math.imul(
      signed(left, size),
      signed(core.read(instruction, wide ? first : second), size),
    );
    if (wide) storeProduct(core, size, product);
    else core.registers[first] = product;
    flagProduct(core, size, product, product === signed(product, size));
  },
  div(core, instruction) {
    const { size } = instruction;
    const divisor = core.read(instruction, instruction.first);
    const whole = size === 2 ? dividend(core, size) >>> 0 : core.registers[Register.AX];
    if (whole >>> (8 * size) >= divisor) fault(Exception.Divide);
    const quotient = (whole / divisor) | 0;
    storeQuotient(core, size, quotient, (whole - quotient * divisor) | 0);
  },
  idiv(core, instruction) {
    const { size } = instruction;
    const divisor = signed(core.read(instruction, instruction.first), size);
    const whole = size === 2 ? dividend(core, size) : asDividedByByte(dividend(core, size), divisor);
    const quotient = (whole / divisor) | 0;
    if (divisor === 0 || quotient !== signed(quotient, size)) fault(Exception.Divide);
    storeQuotient(core, size, quotient, whole - Math.imul(quotient, divisor));
  },
  cbw({ registers }) {
    registers[Register.AX] = signed(registers[Register.AX], 1);
  },
  cwd({ registers }) {
    registers[Register.DX] = signed(registers[Register.AX], 2) >> 15;
  },
} satisfies Record<string, Handler>;
