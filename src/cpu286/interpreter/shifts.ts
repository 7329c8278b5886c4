import { Register } from '../api.js';
import { carry, setArithmetic, setCarryAndOverflow } from '../flags.js';
import { type Handler, OperandKind } from '../instruction.js';
import { signed } from './arithmetic.js';

/** Gives the result, with the last bit shifted out just above it. `count` is 1 to 31. */
type Shift = (value: number, count: number, bits: number, carried: number) => number;

function rotate(value: number, count: number, bits: number): number {
  return ((value << count) | (value >>> (bits - count))) & ((1 << bits) - 1);
}

/** From a value that is one shift short of the end. */
function lastShiftRight(value: number, bits: number): number {
  return ((value >> 1) & ((1 << bits) - 1)) | ((value & 1) << bits);
}

function shifting(direction: 'left' | 'right', kind: 'shift' | 'rotate', shift: Shift): Handler {
  return (core, instruction) => {
    const { size } = instruction;
    const { state } = core;
    const address = core.destination(instruction);
    const count =
      (instruction.second === OperandKind.Immediate ? instruction.immediate : core.registers[Register.CX]) &
      31;
    if (count === 0) return;
    const bits = 8 * size;
    const whole = shift(core.load(address, size), count, bits, carry(state));
    const result = whole & ((1 << bits) - 1);
    core.store(address, size, result);
    if (kind === 'shift') setArithmetic(state, size, result, result);
    // OF says whether the last step changed the sign.
    const changes = (whole ^ (whole >> 1)) >> (direction === 'left' ? bits - 1 : bits - 2);
    setCarryAndOverflow(state, (whole >> bits) & 1, changes & 1);
  };
}

export const shifts = {
  shl: shifting('left', 'shift', (value, count) => value << count),
  shr: shifting('right', 'shift', (value, count, bits) => lastShiftRight(value >> (count - 1), bits)),
  sar: shifting('right', 'shift', (value, count, bits) =>
    lastShiftRight(signed(value, bits >> 3) >> (count - 1), bits),
  ),
  rol: shifting('left', 'rotate', (value, count, bits) => {
    const result = rotate(value, count % bits, bits);
    return result | ((result & 1) << bits);
  }),
  ror: shifting('right', 'rotate', (value, count, bits) => {
    const result = rotate(value, bits - (count % bits), bits);
    return result | ((result >> (bits - 1)) << bits);
  }),
  rcl: shifting('left', 'rotate', (value, count, bits, carried) =>
    rotate(value | (carried << bits), count % (bits + 1), bits + 1),
  ),
  rcr: shifting('right', 'rotate', (value, count, bits, carried) =>
    rotate(value | (carried << bits), bits + 1 - (count % (bits + 1)), bits + 1),
  ),
} satisfies Record<string, Handler>;
