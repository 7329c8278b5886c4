// The cases on which an 80287 and the host's x87 must agree. differences.test.ts has the others.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { concatBytes } from '../../src/base/bytes.js';
import { encodings, normalNumber, randomCase, randomSource } from './cases.js';
import { packRecord, RECORD_SIZE, show, unpackRecord } from './records.js';

export const RECORDING = new URL('recording.json', import.meta.url);

const STACK_FAULT = 0x40;
const TRANSCENDENTAL_CASES = 300;

const exponentOf = (bits) => (bits === undefined ? undefined : Number(bits >> 64n) & 0x7fff);
const isZero = (bits) => bits !== undefined && BigInt.asUintN(79, bits) === 0n;
const topIsEmpty = ({ stack }) => stack[0] === undefined;
const roundsOtherwise = ({ control }) => (control & 0x0c00) !== 0;

/** By encoding, the cases in which the chips are known to differ. */
const DIFFERENT = {
  // FLDCW: later chips force the reserved bits.
  d928: () => true,
  // FLD of an extended denormal.
  db28: ({ operand }) => exponentOf(operand) === 0 && !isZero(operand),
  // An undocumented FSTP, which later chips let pop an empty register.
  d9d8: topIsEmpty,
  d9d9: topIsEmpty,
  // The constants.
  d9e9: roundsOtherwise,
  d9ea: roundsOtherwise,
  d9eb: roundsOtherwise,
  d9ec: roundsOtherwise,
  d9ed: roundsOtherwise,
  // FXTRACT of zero or infinity.
  d9f4: ({ stack }) => isZero(stack[0]) || exponentOf(stack[0]) === 0x7fff,
};

const withAnyFactor = (first) => (random) => [first(random), normalNumber(random, -20, 20)];
const mostly = (random, usual, rare) => (random.oneIn(5) ? rare : usual);

export const TRANSCENDENTALS = {
  d9f0: (random) => [normalNumber(random, mostly(random, -6, -200), -1)],
  d9f1: withAnyFactor((random) => normalNumber(random, ...mostly(random, [-2, 2], [-16000, 16000]), false)),
  d9f2: (random) => [normalNumber(random, ...mostly(random, [-4, 2], [-70, 20]))],
  d9f3: (random) => [
    normalNumber(random, ...mostly(random, [-3, 3], [-90, 90])),
    normalNumber(random, -3, 3),
  ],
  d9f9: withAnyFactor((random) => normalNumber(random, mostly(random, -8, -200), -3)),
};

function groups(transcendental, count, makeCase) {
  return encodings()
    .filter(({ name }) => name in TRANSCENDENTALS === transcendental)
    .map((encoding) => {
      const random = randomSource(parseInt(encoding.name, 16));
      const cases = Array.from({ length: count }, () => makeCase(random, encoding));
      return { name: encoding.name, cases: cases.filter((each) => !DIFFERENT[encoding.name]?.(each)) };
    })
    .filter(({ cases }) => cases.length > 0);
}

export const exactGroups = (count = 400) =>
  groups(false, count, (random, encoding) => randomCase(random, encoding, false));

export const transcendentalGroups = () =>
  groups(true, TRANSCENDENTAL_CASES, (random, encoding) => ({
    ...encoding,
    control: 0x137f,
    stack: TRANSCENDENTALS[encoding.name](random),
  }));

/** The 80287 has no stack-fault flag. */
export const comparable = (outcome) => show({ ...outcome, status: outcome.status & ~STACK_FAULT });

export const digest = (outcomes) =>
  createHash('sha256').update(outcomes.map(comparable).join('\n')).digest('hex').slice(0, 16);

/** Compiles x87.c and runs every group's cases through it. */
export function hostOutcomes(caseGroups) {
  const folder = mkdtempSync(join(tmpdir(), 'x87-'));
  try {
    const program = join(folder, 'x87');
    execFileSync('cc', ['-o', program, fileURLToPath(new URL('x87.c', import.meta.url))]);
    return caseGroups.map(({ cases }) => {
      const output = execFileSync(program, {
        input: concatBytes(cases.map(packRecord)),
        maxBuffer: Infinity,
      });
      return cases.map((_, index) => unpackRecord(output.subarray(index * RECORD_SIZE)));
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
