// Seeded cases. A change here needs a new recording: see record.ts.
import { fpu } from '../../src/fpu/fpu.js';

const BIAS = 16383;
const LEADING_BIT = 1n << 63n;

/** Marsaglia's xorshift, so that no library's version can change the cases. */
export function randomSource(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  const below = (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * limit);
  };
  return {
    below,
    between: (low, high) => low + below(high - low + 1),
    oneIn: (count) => below(count) === 0,
    pick: (choices) => choices[below(choices.length)],
    bits: (count) => BigInt.asUintN(count, (BigInt(below(2 ** 32)) << 32n) | BigInt(below(2 ** 32))),
  };
}

/** Long runs of ones and zeros make the ties, carries and cancellations that even noise would not. */
function digits(random, width) {
  const run = () => (1n << BigInt(random.below(width + 1))) - 1n;
  const pattern = random.pick([
    () => random.bits(width),
    () => random.bits(width),
    () => random.bits(width) & ~run(),
    () => random.bits(width) | run(),
    () => run() ^ run(),
    () => run() ^ run() ^ run() ^ ~run(),
  ])();
  return BigInt.asUintN(width, pattern);
}

export const extended = (negative, scale, significand) =>
  (BigInt((negative ? 0x8000 : 0) + BIAS + scale) << 64n) | significand;

export const normalNumber = (random, low, high, negative = random.oneIn(2)) =>
  extended(negative, random.between(low, high), digits(random, 64) | LEADING_BIT);

/** Ordinary sizes, and the edges of each format. */
const SCALES = [
  ...Array.from({ length: 6 }, () => [-2, 2]),
  ...Array.from({ length: 4 }, () => [-70, 70]),
  [13, 16],
  [29, 32],
  [57, 64],
  [126, 128],
  [-152, -125],
  [1022, 1024],
  [-1077, -1021],
  [16380, 16383],
  [-16382, -16378],
  [-16382, 16383],
];

function anyNumber(random, withNaNs) {
  if (!random.oneIn(6)) return normalNumber(random, ...random.pick(SCALES));
  const kinds = [
    [-BIAS, 0n],
    [-BIAS, 0n],
    [-BIAS, digits(random, 63)],
    [BIAS + 1, LEADING_BIT],
  ];
  if (withNaNs) kinds.push([BIAS + 1, digits(random, 62) | (3n << 62n)]);
  return extended(random.oneIn(2), ...random.pick(kinds));
}

function memoryReal(random, exponentBits, fractionBits, withNaNs) {
  const special = 2 ** exponentBits - 1;
  const near = () => (special >> 1) + random.between(-3, 3);
  const biased = random.pick([0, special, random.below(special), near(), near(), near(), near(), near()]);
  const plain = (biased === special && !withNaNs) || random.oneIn(biased === 0 ? 2 : 8);
  const head = BigInt(random.below(2) * (special + 1) + biased);
  return (head << BigInt(fractionBits)) | (plain ? 0n : digits(random, fractionBits));
}

function memoryOperand(random, opcode, field, withNaNs) {
  if (opcode === 0xdb && field === 5) return anyNumber(random, withNaNs);
  if (opcode === 0xdf && field === 4) {
    return BigInt(`0x${digits(random, 60) % 10n ** 18n}`) | (random.bits(1) << 79n);
  }
  if (opcode === 0xd8 || opcode === 0xd9) return memoryReal(random, 8, 23, withNaNs);
  if (opcode === 0xdc || opcode === 0xdd) return memoryReal(random, 11, 52, withNaNs);
  return digits(random, 64);
}

/** Infinity is affine, as later chips have it. Bit 6 is reserved and set. */
function controlWord(random) {
  const masks = random.oneIn(5) ? random.below(64) : 0x3f;
  const precision = random.pick([0, 2, 3, 3, 3]);
  const rounding = random.pick([0, 0, 0, 1, 2, 3]);
  return 0x1040 | (rounding << 10) | (precision << 8) | masks;
}

export function randomCase(random, { opcode, modrm }, withNaNs) {
  const depth = random.oneIn(16) ? random.pick([0, 1, 8]) : 3;
  const stack = Array.from({ length: depth }, () => anyNumber(random, withNaNs));
  if (depth > 1 && random.oneIn(10) && ((stack[0] >> 64n) + 1n) % 0x8000n > 1n) {
    stack[1] = stack[0] ^ (random.bits(1) << 79n) ^ (digits(random, 63) >> BigInt(random.below(80)));
  }
  return {
    opcode,
    modrm,
    control: controlWord(random),
    status: random.below(8) << 11,
    stack,
    operand: modrm < 0xc0 ? memoryOperand(random, opcode, (modrm >> 3) & 7, withNaNs) : 0n,
  };
}

/** Every instruction, the register forms with ST(0) and ST(1), but for those that move whole environments. */
export function encodings() {
  const all = [];
  for (let opcode = 0xd8; opcode <= 0xdf; opcode++) {
    for (let modrm = 0; modrm <= 0xff; modrm++) {
      const isFunction = opcode === 0xd9 && modrm >= 0xe0;
      const chosen = modrm < 0xc0 ? (modrm & 0xc7) === 0 : isFunction || (modrm & 7) < 2;
      if (chosen && fpu.decode(opcode, modrm)?.operandSize <= 10) {
        all.push({ opcode, modrm, name: ((opcode << 8) | modrm).toString(16) });
      }
    }
  }
  return all;
}
