// What the host's x87 cannot judge: where the 80287 differs from later chips, and its environment.
import { describe, expect, it } from 'vitest';
import { fpu } from '../../src/fpu/fpu.js';
import { C0, C1, C2, C3, DENORMAL, EXCEPTIONS, INVALID, ZERO_DIVIDE } from '../../src/fpu/layout.js';
import { INDEFINITE, ONE, SIGN_BIT } from '../../src/fpu/real.js';
import { OPERAND, outcome, prepare, runCase, STATE } from './records.js';

const PROJECTIVE = 0x037f;
const AFFINE = 0x137f;
const INFINITY = 0x7fff_8000_0000_0000_0000n;
const MINUS_INFINITY = INFINITY | SIGN_BIT;
const TWO = 0x4000_8000_0000_0000_0000n;
const THREE = 0x4000_c000_0000_0000_0000n;
const UNNORMAL_ONE = 0x4000_4000_0000_0000_0000n;

const [FADD, FMUL, FCOM, FDIV] = [0xd8c1, 0xd8c9, 0xd8d1, 0xd8f1];
const [FTST, FXAM, FLDPI, FYL2X, FPTAN, FPATAN] = [0xd9e4, 0xd9e5, 0xd9eb, 0xd9f1, 0xd9f2, 0xd9f3];
const [F2XM1, FXTRACT, FPREM, FSQRT] = [0xd9f0, 0xd9f4, 0xd9f8, 0xd9fa];
const [FLD_EXTENDED, FLD_DOUBLE, FST_DOUBLE, FIST_WORD] = [0xdb28, 0xdd00, 0xdd10, 0xdf10];
const [FLDENV, FLDCW, FNSTENV, FRSTOR, FNSAVE, FNCLEX] = [0xd920, 0xd928, 0xd930, 0xdd20, 0xdd30, 0xdbe2];

const decode = (code) => fpu.decode(code >> 8, code & 0xff);

function run(code, stack, control = AFFINE, operand = 0n) {
  const result = runCase({ opcode: code >> 8, modrm: code & 0xff, control, stack, operand });
  return { ...result, flags: result.status & EXCEPTIONS, codes: result.status & (C3 | C2 | C1 | C0) };
}

describe('infinity control', () => {
  it('takes the two infinities for one when projective', () => {
    expect(run(FCOM, [INFINITY, MINUS_INFINITY], PROJECTIVE)).toMatchObject({ codes: C3, flags: 0 });
    expect(run(FCOM, [INFINITY, MINUS_INFINITY], AFFINE)).toMatchObject({ codes: 0, flags: 0 });
  });

  it.each([FCOM, FTST])('cannot order a projective infinity (%i)', (code) => {
    expect(run(code, [INFINITY, ONE], PROJECTIVE)).toMatchObject({ codes: C3 | C2 | C0, flags: INVALID });
  });

  it.each([FADD, FSQRT])('refuses sums and roots of projective infinities (%i)', (code) => {
    const stack = [INFINITY, INFINITY];
    expect(run(code, stack, PROJECTIVE)).toMatchObject({ stack: [INDEFINITE, INFINITY], flags: INVALID });
    expect(run(code, stack, AFFINE)).toMatchObject({ stack, flags: 0 });
  });
});

describe('NaNs', () => {
  const small = 0x7fff_8000_0000_0000_0800n;
  const large = 0xffff_e000_0000_0000_0000n;

  it('all signal, and the larger payload is the result, unchanged', () => {
    expect(run(FMUL, [ONE, small])).toMatchObject({ stack: [small, small], flags: INVALID });
    expect(run(FADD, [small, large])).toMatchObject({ stack: [large, large], flags: INVALID });
    expect(run(FSQRT, [large])).toMatchObject({ stack: [large], flags: INVALID });
    expect(run(FXTRACT, [large])).toMatchObject({ stack: [large, large], flags: INVALID });
    expect(run(FCOM, [ONE, large])).toMatchObject({ codes: C3 | C2 | C0, flags: INVALID });
    expect(run(FIST_WORD, [large])).toMatchObject({ operand: 0x8000n, flags: INVALID });
  });

  it('are loaded and stored in silence', () => {
    const double = 0x7ff0_0000_0000_0001n;
    expect(run(FLD_DOUBLE, [], AFFINE, double)).toMatchObject({ stack: [small], flags: 0 });
    expect(run(FST_DOUBLE, [small])).toMatchObject({ operand: double, flags: 0 });
  });
});

describe('unnormals and denormals', () => {
  it('adds and compares an unnormal by its value', () => {
    expect(run(FADD, [UNNORMAL_ONE, TWO])).toMatchObject({ stack: [THREE, TWO], flags: 0 });
    expect(run(FCOM, [UNNORMAL_ONE, ONE])).toMatchObject({ codes: C3, flags: 0 });
  });

  it('tags an unnormal valid, and gives it a class of its own', () => {
    expect(run(FXAM, [UNNORMAL_ONE])).toMatchObject({ codes: 0, tags: 0xfffc });
  });

  it('refuses an unnormal divisor or square', () => {
    expect(run(FDIV, [ONE, UNNORMAL_ONE]).flags).toBe(INVALID);
    expect(run(FPREM, [ONE, UNNORMAL_ONE]).flags).toBe(INVALID);
    expect(run(FSQRT, [UNNORMAL_ONE]).flags).toBe(INVALID);
  });

  it('reports the load of an extended denormal', () => {
    expect(run(FLD_EXTENDED, [], AFFINE, 5n)).toMatchObject({ stack: [5n], flags: DENORMAL });
  });
});

describe('functions', () => {
  it('splits zero into two zeros, and refuses to split infinity', () => {
    expect(run(FXTRACT, [SIGN_BIT])).toMatchObject({ stack: [SIGN_BIT, SIGN_BIT], flags: 0 });
    expect(run(FXTRACT, [INFINITY]).flags).toBe(INVALID);
  });

  it('loads the same constants however it rounds', () => {
    expect(run(FLDPI, [], AFFINE | 0x0c00).stack).toEqual([0x4000_c90f_daa2_2168_c235n]);
  });

  it.each([
    [F2XM1, [ONE], [ONE], 0],
    [F2XM1, [SIGN_BIT], [SIGN_BIT], 0],
    [F2XM1, [MINUS_INFINITY], [ONE | SIGN_BIT], 0],
    [FYL2X, [TWO, THREE], [THREE], 0],
    [FYL2X, [ONE, THREE], [0n], 0],
    [FYL2X, [0n, ONE], [MINUS_INFINITY], ZERO_DIVIDE],
    [FYL2X, [ONE | SIGN_BIT, ONE], [INDEFINITE], INVALID],
    [FPTAN, [0n], [ONE, 0n], 0],
    [FPTAN, [INFINITY], [INDEFINITE, INDEFINITE], INVALID],
    [FPATAN, [ONE, 0n], [0n], 0],
  ])('is exact at special points (%#)', (code, given, stack, flags) => {
    expect(run(code, given)).toMatchObject({ stack, flags });
  });

  it('leaves an angle too large to reduce', () => {
    const huge = 0x7000_8000_0000_0000_0000n;
    expect(run(FPTAN, [huge])).toMatchObject({ stack: [huge], codes: C2, flags: 0 });
  });

  it('has no stack-fault flag', () => {
    expect(run(FADD, []).status).toBe(INVALID);
  });

  it('lacks the instructions of the 80387 and after', () => {
    const later = [0xd9f5, 0xd9fb, 0xd9fe, 0xd9ff, 0xdae9, 0xdde1, 0xdde9, 0xdac1, 0xdbf1, 0xdb08];
    expect(later.map(decode)).toEqual(later.map(() => undefined));
  });
});

describe('the environment', () => {
  const AREA = 0x400;
  function start(control, stack) {
    const view = new DataView(new ArrayBuffer(0x500));
    prepare(view, { opcode: 0, modrm: 0, control, status: 5 << 11, stack });
    return { view, execute: (code, address = AREA) => decode(code).execute(view, STATE, address) };
  }

  it('starts as the real kernel starts it', () => {
    const { view } = start(AFFINE, [THREE]);
    fpu.reset(view, STATE);
    expect(outcome(view)).toMatchObject({ control: 0x1332, status: 0, tags: 0xffff });
  });

  it('is saved, reset and restored whole', () => {
    const { view, execute } = start(0x1f72, [THREE, 0n, INFINITY]);
    const before = fpu.snapshot(view, STATE);
    execute(FNSAVE);
    expect(new Uint8Array(view.buffer, AREA, 94)).toEqual(before);
    expect([0, 2, 4].map((at) => view.getUint16(AREA + at, true))).toEqual([0x1f72, 0x2800, 0x93ff]);
    expect(view.getBigUint64(AREA + 14, true)).toBe(BigInt.asUintN(64, THREE));
    expect(outcome(view)).toMatchObject({ control: PROJECTIVE, status: 0, stack: [] });
    execute(FRSTOR);
    expect(fpu.snapshot(view, STATE)).toEqual(before);
  });

  it('masks every exception once stored, and takes tags and pointers when loaded', () => {
    const { view, execute } = start(0x1360, [THREE, TWO]);
    execute(FNSTENV);
    expect(outcome(view).control).toBe(AFFINE);
    view.setUint16(AREA + 4, 0xf3ff, true);
    view.setUint16(AREA + 6, 0x1234, true);
    execute(FLDENV);
    expect(outcome(view)).toMatchObject({ control: 0x1360, stack: [THREE] });
    expect(fpu.snapshot(view, STATE)[6]).toBe(0x34);
  });

  it('has an error pending from when a flag is unmasked until it is cleared', () => {
    const { view, execute } = start(AFFINE, [ONE, 0n]);
    execute(FDIV);
    expect(fpu.errorPending(view, STATE)).toBe(false);
    view.setUint16(OPERAND, AFFINE & ~ZERO_DIVIDE, true);
    execute(FLDCW, OPERAND);
    expect(fpu.errorPending(view, STATE)).toBe(true);
    execute(FNCLEX);
    expect(fpu.statusWord(view, STATE)).toBe(5 << 11);
  });

  it('describes each escape to the CPU', () => {
    expect(decode(FNSAVE)).toMatchObject({ operandSize: 94, writesOperand: true, waits: false });
    expect(decode(FLDENV)).toMatchObject({ operandSize: 14, writesOperand: false, waits: true });
    expect(decode(0xdfe0)).toMatchObject({ operandSize: 0, storesStatusInAx: true, waits: false });
  });
});
