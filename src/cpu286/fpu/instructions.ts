import * as arithmetic from './arithmetic.js';
import { type Binary, calculate } from './arithmetic.js';
import {
  decimalType,
  doubleType,
  longType,
  type OperandType,
  shortType,
  singleType,
  wordType,
} from './conversions.js';
import * as environment from './environment.js';
import { C1, C2, DENORMAL, EXCEPTIONS, Tag } from './layout.js';
import {
  EXTENDED,
  fromInteger,
  INDEFINITE,
  Kind,
  ONE,
  pack,
  readBits,
  type Real,
  SIGN_BIT,
  unpack,
  writeBits,
} from './real.js';
import * as transcendental from './transcendental.js';
import type { Unit } from './unit.js';

/** `operand` is an address, or in the register forms the i of ST(i). */
type Action = (unit: Unit, operand: number) => void;

export interface Instruction {
  /** What the fast path calls it, if it has it. */
  readonly name?: string;
  readonly run: Action;
  readonly reads?: number;
  readonly writes?: number;
  readonly noWait?: boolean;
  readonly storesStatusInAx?: boolean;
}

type Row = readonly (Instruction | undefined)[];

/** Indexed by the opcode's low three bits, then by the middle field of the ModRM byte. */
export interface InstructionSet {
  readonly memoryForms: readonly Row[];
  /** A nested row is indexed by the ModRM byte's last field. */
  readonly registerForms: readonly (readonly (Instruction | Row | undefined)[])[];
}

const WORD_SIZE = 2;
const _ = undefined;

/** The 80287 rounds its constants to nearest, whatever the control word says. */
const LOG2_10 = 0x4000_d49a_784b_cd1b_8afen;
const LOG2_E = 0x3fff_b8aa_3b29_5c17_f0bcn;
const PI = 0x4000_c90f_daa2_2168_c235n;
const LOG10_2 = 0x3ffd_9a20_9a84_fbcf_f799n;
const LN_2 = 0x3ffe_b172_17f7_d1cf_79acn;

/** An instruction that works on numbers. C1 is left set only if it rounds one up. */
function numeric(action: Action, details: Omit<Instruction, 'run'> = {}): Instruction {
  return {
    ...details,
    run(unit, operand) {
      unit.setStatus(C1, 0);
      action(unit, operand);
    },
  };
}

/** An empty register outweighs a NaN in the other operand. */
function combine(unit: Unit, operation: Binary, other: Real | number): bigint {
  const inRegister = typeof other === 'number';
  if (unit.tag(0) === Tag.Empty || (inRegister && unit.tag(other) === Tag.Empty)) return unit.invalid();
  return calculate(unit, operation, unit.real(0), inRegister ? unit.real(other) : other);
}

const fetch = (unit: Unit, type: OperandType, address: number): Real =>
  type.decode(readBits(unit.memory, address, type.size));

/** An empty register compares as a NaN does. */
const comparand = (unit: Unit, index: number): Real =>
  unpack(unit.tag(index) === Tag.Empty ? INDEFINITE : unit.peek(index));

const compareTop = (unit: Unit, other: Real): void => arithmetic.compare(unit, comparand(unit, 0), other);

function reversed(operation: Binary): Binary {
  return (unit, left, right) => operation(unit, right, left);
}

/** The eight operations of opcodes d8, da, dc and de. Each is "ST(0) operation other", wherever it is put. */
function arithmeticRow(
  calculation: (name: string, operation: Binary) => Instruction,
  comparison: Instruction,
  poppingComparison: Instruction,
): Row {
  return [
    calculation('add', arithmetic.add),
    calculation('multiply', arithmetic.multiply),
    comparison,
    poppingComparison,
    calculation('subtract', arithmetic.subtract),
    calculation('subtractFrom', reversed(arithmetic.subtract)),
    calculation('divide', arithmetic.divide),
    calculation('divideInto', reversed(arithmetic.divide)),
  ];
}

const popSuffix = (pops: number): string => 'Pop'.repeat(pops);

function memoryArithmetic(type: OperandType): Row {
  const comparison = (pops: number): Instruction =>
    numeric(
      (unit, address) => {
        compareTop(unit, fetch(unit, type, address));
        unit.pop(pops);
      },
      { name: `compare${type.name}${popSuffix(pops)}`, reads: type.size },
    );
  const calculation = (name: string, operation: Binary): Instruction =>
    numeric((unit, address) => unit.set(0, combine(unit, operation, fetch(unit, type, address))), {
      name: name + type.name,
      reads: type.size,
    });
  return arithmeticRow(calculation, comparison(0), comparison(1));
}

function compareRegister(pops: number): Instruction {
  return numeric(
    (unit, index) => {
      compareTop(unit, comparand(unit, index));
      unit.pop(pops);
    },
    { name: `compareRegister${popSuffix(pops)}` },
  );
}

function registerArithmetic(destination: 'Top' | 'Register', pops: number): Row {
  const calculation = (name: string, operation: Binary): Instruction =>
    numeric(
      (unit, index) => {
        unit.set(destination === 'Top' ? 0 : index, combine(unit, operation, index));
        unit.pop(pops);
      },
      { name: `${name}To${destination}${popSuffix(pops)}` },
    );
  return arithmeticRow(calculation, compareRegister(pops), compareRegister(1));
}

function load(type: OperandType): Instruction {
  return numeric(
    (unit, address) => {
      const value = fetch(unit, type, address);
      if (value.denormal && !unit.full) unit.flag(DENORMAL);
      unit.push(pack(value));
    },
    { name: `load${type.name}`, reads: type.size },
  );
}

function store(type: OperandType, pops: number): Instruction {
  return numeric(
    (unit, address) => {
      writeBits(unit.memory, address, type.size, type.encode(unit, unit.real(0)));
      unit.pop(pops);
    },
    { name: `store${type.name}${popSuffix(pops)}`, writes: type.size },
  );
}

const transfers = (type: OperandType): Row => [load(type), _, store(type, 0), store(type, 1)];

function loadExtended(unit: Unit, address: number): void {
  const bits = readBits(unit.memory, address, EXTENDED.size);
  if (unpack(bits).denormal && !unit.full) unit.flag(DENORMAL);
  unit.push(bits);
}

function storeExtended(unit: Unit, address: number): void {
  writeBits(unit.memory, address, EXTENDED.size, unit.bits(0));
  unit.pop();
}

function storeRegister(pops: number): Instruction {
  return numeric(
    (unit, index) => {
      unit.set(index, unit.bits(0));
      unit.pop(pops);
    },
    { name: `storeRegister${popSuffix(pops)}` },
  );
}

function exchange(unit: Unit, index: number): void {
  const top = unit.bits(0);
  unit.set(0, unit.bits(index));
  unit.set(index, top);
}

function freeAndPop(unit: Unit, index: number): void {
  unit.free(index);
  unit.pop();
}

const constant = (bits: bigint, name?: string): Instruction => numeric((unit) => unit.push(bits), { name });

const changeSign = (name: string, change: (bits: bigint) => bigint): Instruction =>
  numeric((unit) => unit.set(0, unit.tag(0) === Tag.Empty ? unit.invalid() : change(unit.bits(0))), { name });

/** Replaces ST(0) by a function of itself and ST(`other`). */
const inPlace = (operation: Binary, other: number, name?: string): Instruction =>
  numeric((unit) => unit.set(0, combine(unit, operation, other)), { name });

/** Replaces the top two registers by one result. */
const merging = (operation: Binary): Instruction =>
  numeric((unit) => {
    unit.set(1, combine(unit, operation, 1));
    unit.pop();
  });

/** Replaces the top register by two results. */
const splitting = (operation: (unit: Unit, value: Real) => [bigint, bigint]): Instruction =>
  numeric((unit) => {
    const value = unit.full ? unpack(unit.overflowStack()) : unit.real(0);
    const notANumber = value.kind === Kind.NaN;
    if (notANumber) unit.invalid();
    const [lower, upper] = notANumber ? [pack(value), pack(value)] : operation(unit, value);
    unit.set(0, lower);
    unit.push(upper);
  });

/** Programs repeat FPREM while C2 is set, so it must be clear after an invalid operation too. */
function clearingC2({ run }: Instruction): Instruction {
  return numeric((unit, operand) => {
    unit.setStatus(C2, 0);
    run(unit, operand);
  });
}

function storeWord(name: string, word: (unit: Unit) => number): Instruction {
  const run: Action = (unit, address) => unit.memory.setUint16(address, word(unit), true);
  return { name, run, writes: WORD_SIZE, noWait: true };
}

function loadControl(unit: Unit, address: number): void {
  unit.control = unit.memory.getUint16(address, true);
}

function memoryForms(): Row[] {
  const { ENVIRONMENT_SIZE, SAVED_STATE_SIZE } = environment;
  return [
    memoryArithmetic(singleType),
    [
      ...transfers(singleType),
      { run: environment.loadEnvironment, reads: ENVIRONMENT_SIZE },
      { name: 'loadControl', run: loadControl, reads: WORD_SIZE },
      { run: environment.storeEnvironment, writes: ENVIRONMENT_SIZE, noWait: true },
      storeWord('storeControl', (unit) => unit.control),
    ],
    memoryArithmetic(shortType),
    [
      ...transfers(shortType),
      _,
      numeric(loadExtended, { name: 'loadExtended', reads: EXTENDED.size }),
      _,
      numeric(storeExtended, { name: 'storeExtendedPop', writes: EXTENDED.size }),
    ],
    memoryArithmetic(doubleType),
    [
      ...transfers(doubleType),
      { run: environment.restoreState, reads: SAVED_STATE_SIZE },
      _,
      { run: environment.saveState, writes: SAVED_STATE_SIZE, noWait: true },
      storeWord('storeStatus', (unit) => unit.status),
    ],
    memoryArithmetic(wordType),
    [...transfers(wordType), load(decimalType), load(longType), store(decimalType, 1), store(longType, 1)],
  ];
}

/** Opcode d9 with a ModRM byte from e0 up. */
function functionRows(): Row[] {
  return [
    [
      changeSign('negate', (bits) => bits ^ SIGN_BIT),
      changeSign('absolute', (bits) => bits & ~SIGN_BIT),
      _,
      _,
      numeric((unit) => compareTop(unit, fromInteger(0n)), { name: 'test' }),
      { name: 'examine', run: arithmetic.examine },
    ],
    [
      constant(ONE, 'loadOne'),
      ...[LOG2_10, LOG2_E, PI, LOG10_2, LN_2].map((bits) => constant(bits)),
      constant(0n, 'loadZero'),
    ],
    [
      inPlace(transcendental.powerOfTwoLessOne, 0),
      merging(transcendental.logarithm),
      clearingC2(splitting(transcendental.tangent)),
      merging(transcendental.arctangent),
      splitting(arithmetic.extract),
      _,
      numeric((unit) => unit.rotate(-1)),
      numeric((unit) => unit.rotate(1)),
    ],
    [
      clearingC2(inPlace(arithmetic.partialRemainder, 1)),
      merging(transcendental.logarithmOfSuccessor),
      inPlace(arithmetic.squareRoot, 0, 'squareRoot'),
      _,
      inPlace(arithmetic.roundToInteger, 0, 'roundToInteger'),
      inPlace(arithmetic.scale, 1),
    ],
  ];
}

/** The encodings that Intel left undocumented repeat their neighbours, as they do in the chip. */
function registerForms(): InstructionSet['registerForms'] {
  const nothing: Instruction = { run: () => {} };
  // FENI and FDISI mean something only to an 8087, and FSETPM has been done.
  const ignored: Instruction = { ...nothing, noWait: true };
  const clearExceptions: Instruction = { run: (unit) => unit.setStatus(EXCEPTIONS, 0), noWait: true };
  const initialize: Instruction = { run: environment.initialize, noWait: true };
  const loadRegister = numeric((unit, index) => unit.push(unit.bits(index)), { name: 'loadRegister' });
  const swap = numeric(exchange, { name: 'exchange' });
  const storeAndPop = storeRegister(1);
  return [
    registerArithmetic('Top', 0),
    [loadRegister, swap, [nothing], storeAndPop, ...functionRows()],
    [],
    [_, _, _, _, [ignored, ignored, clearExceptions, initialize, ignored]],
    registerArithmetic('Register', 0),
    [numeric((unit, index) => unit.free(index)), swap, storeRegister(0), storeAndPop],
    registerArithmetic('Register', 1).map((entry, field) => (field === 3 ? [_, compareRegister(2)] : entry)),
    [numeric(freeAndPop), swap, storeAndPop, storeAndPop, [{ ...ignored, storesStatusInAx: true }]],
  ];
}

export const buildInstructionSet = (): InstructionSet => ({
  memoryForms: memoryForms(),
  registerForms: registerForms(),
});
