import { describe, expect, it } from 'vitest';
import { Accelerator } from '../../src/fpu/accelerator.js';
import { encodeFastPath } from '../../src/fpu/fast/fast-path.js';
import { fpu } from '../../src/fpu/fpu.js';
import { encodings, normalNumber, randomCase, randomSource } from './cases.js';
import { TRANSCENDENTALS } from './host-cases.js';
import { OPERAND, outcome, prepare, show, STATE } from './records.js';

const CASES = Number(process.env.XRUN_FPU_CASES ?? 500);
const AFFINE = 0x1000;

const memory = new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true });
const view = new DataView(memory.buffer);
const bytes = new Uint8Array(memory.buffer, 0, OPERAND + 16);
const moduleOf = (code) => encodeFastPath(code, STATE);
const accelerator = new Accelerator(view, STATE, memory, moduleOf);

const accelerated = encodings()
  .map((encoding) => ({ ...encoding, escape: fpu.decode(encoding.opcode, encoding.modrm) }))
  .filter(({ escape }) => accelerator.fastPath(escape));

describe('the fast path', () => {
  it('has all but the rare escapes', () => {
    expect(accelerated.length).toBeGreaterThan(110);
  });

  it.each(accelerated)('does $name as the general code does, or does nothing', ({ escape, ...encoding }) => {
    const random = randomSource(escape.code + 1);
    let done = 0;
    for (let count = 0; count < CASES; count++) {
      const testCase = randomCase(random, encoding, true);
      if (encoding.name in TRANSCENDENTALS && !random.oneIn(4))
        testCase.stack = TRANSCENDENTALS[encoding.name](random);
      if (random.oneIn(2)) testCase.control ^= AFFINE;
      testCase.status |= random.below(0x10000) & (0x4700 | (testCase.control & 0x3f));
      prepare(view, testCase);
      const before = bytes.slice();
      escape.execute(view, STATE, OPERAND);
      const [general, wanted] = [bytes.slice(), outcome(view)];
      bytes.set(before);
      const answer = accelerator.fastPath(escape)(OPERAND);
      done += answer;
      if (answer && fpu.errorPending(view, STATE)) expect.fail(`an error is pending after ${show(testCase)}`);
      if (Buffer.compare(bytes, answer ? general : before) !== 0) {
        expect.fail(`${show(testCase)} gave ${show(outcome(view))} for ${show(wanted)}, answering ${answer}`);
      }
    }
    expect(done).toBeGreaterThan(CASES / 20);
  });

  it.each([memory, undefined])('is a detail that `execute` hides, with WebAssembly or without', (given) => {
    const tried = new Accelerator(view, STATE, given, moduleOf);
    const random = randomSource(1);
    const stack = [normalNumber(random, 0, 0), normalNumber(random, 1, 1)];
    const multiply = fpu.decode(0xd8, 0xc9);
    // The product overflows on the way, so the fast path both serves and declines.
    const run = (step) => {
      prepare(view, { opcode: 0, modrm: 0, control: 0x137f, stack });
      for (let count = 0; count < 17_000; count++) step();
      return outcome(view);
    };
    expect(run(() => tried.execute(multiply, 0))).toEqual(run(() => multiply.execute(view, STATE, 0)));
  });
});
