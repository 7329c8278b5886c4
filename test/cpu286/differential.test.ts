import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Register, Segment, Stop, TRAP_FLAG } from '../../src/cpu286/api.js';
import { aliasingProgram } from './aliasing-program.js';
import { CODE, DATA, ENGINES, machineOf, processOf, startProcess } from './process.js';
import { randomProgram, randomSource } from './random-program.js';

/** XRUN_FUZZ=100 runs a hundred times as many programs. */
const SCALE = Number(process.env.XRUN_FUZZ ?? 1);

function snapshot({ cpu, data, farData }, stop) {
  return [
    `${Stop[stop]} ${stop === Stop.SliceOver ? '' : cpu.vector} at ${cpu.ip.toString(16)}`,
    `flags ${cpu.flags.toString(16)}`,
    `registers ${[0, 1, 2, 3, 4, 5, 6, 7].map((register) => cpu.get(register).toString(16)).join()}`,
    `selectors ${[0, 1, 2, 3].map((segment) => cpu.selector(segment)).join()}`,
    `memory ${crc32(data)} ${crc32(farData)}`,
    `80287 ${crc32(cpu.saveFloatingPoint())}`,
  ].join('; ');
}

/** Runs a random program as a kernel might, restarting it somewhere after each fault, and notes every stop. */
function history(machine, seed, { stops, budget, countsSlices, program = randomProgram }) {
  const random = randomSource(seed);
  const { below, pick, value } = random;
  const { code, farCode, starts } = program(random);
  const dataSize = pick([0x1000, 0x1001, 0x10000, 0x10000]);
  const process = startProcess(machine, code, { farCode, dataSize, impure: below(4) === 0 });
  const { cpu, data } = process;
  for (let at = code.length; at < 0x1000; at++) data[at] = below(3) ? below(16) : below(256);
  const restart = () => {
    for (let register = 0; register < 8; register++) if (below(2)) cpu.set(register, value());
    // The lower stack runs into the absolute variables.
    if (below(10)) cpu.set(Register.SP, below(6) ? 0xf00 : 0x810 + 2 * below(32));
    if (below(10)) cpu.set(Register.BP, 0xf40);
    cpu.loadSelector(Segment.CS, CODE);
    cpu.loadSelector(Segment.DS, DATA);
    cpu.loadSelector(Segment.SS, DATA);
    cpu.flags = below(40) ? cpu.flags & ~TRAP_FLAG : below(0x1000);
    cpu.ip = pick(starts);
  };
  const notes = [];
  restart();
  while (notes.length < stops) {
    const stop = cpu.run(budget(below));
    if (stop === Stop.SliceOver && !countsSlices) break;
    notes.push(snapshot(process, stop) + (countsSlices ? `; spent ${cpu.spent}` : ''));
    // As a system call might.
    if (stop === Stop.Interrupt && cpu.get(Register.BX) >= 0x800) data[cpu.get(Register.BX) % dataSize]++;
    if (stop === Stop.Fault || below(8) === 0) restart();
  }
  process.end();
  return notes;
}

function agreeOn(programs, engine, exactBudget, plan) {
  const reference = machineOf('reference interpreter');
  const machine = machineOf(engine, { exactBudget });
  let compared = 0;
  fc.assert(
    fc.property(fc.noShrink(fc.noBias(fc.nat())), (seed) => {
      const expected = history(reference, seed, { ...plan, countsSlices: exactBudget });
      // An estimated budget is made ample for all that the interpreter got through.
      const ample = { ...plan, stops: expected.length, budget: () => 1_000_000, countsSlices: false };
      const actual = history(machine, seed, exactBudget ? { ...plan, countsSlices: true } : ample);
      const first = expected.findIndex((note, at) => note !== actual[at]);
      expect(actual[first], `stop ${first}, after ${expected[first - 1]}`).toBe(expected[first]);
      compared += expected.length;
    }),
    { seed: 286, numRuns: programs * SCALE },
  );
  expect(compared).toBeGreaterThan(programs * 5);
}

describe('random programs do as they do in the reference interpreter', () => {
  const shortSlices = { stops: 40, budget: (below) => 1 + below(below(2) ? 20 : 2000) };

  it('in the fast interpreter, stop by stop', () => agreeOn(200, 'fast interpreter', true, shortSlices));

  it('translated, stop by stop', () => agreeOn(60, 'translator', true, shortSlices));

  it('translated with an estimated budget, at every interrupt and fault', () => {
    agreeOn(60, 'translator', false, { stops: 40, budget: () => 5000 });
  });

  it('translated once they are hot', () => {
    agreeOn(40, 'translator of hot code', true, { stops: 100, budget: (below) => 1 + below(8000) });
  });
});

describe('so do programs whose pointers reach their frames and absolute variables', () => {
  const stopByStop = { program: aliasingProgram, stops: 40, budget: (below) => 1 + below(8000) };
  const atInterrupts = { program: aliasingProgram, stops: 40, budget: () => 30_000 };

  it('translated at first sight', () => agreeOn(30, 'translator', true, stopByStop));

  it('translated once they are hot', () => agreeOn(60, 'translator of hot code', true, stopByStop));

  it('with an estimated budget', () => agreeOn(60, 'translator of hot code', false, atInterrupts));
});

describe.each(ENGINES)('in the %s', (engine) => {
  it('a caller follows a callee that moves to another stack segment', () => {
    // mov ax, callee; call ax; push cx; int 5; hlt; callee: pop bx; mov ax, FAR_DATA; mov ss, ax; mov ds, ax; jmp bx
    const { cpu, run, word, farData } = processOf(engine, 'b80900 ffd0 51 cd05 f4 5b b85f00 8ed0 8ed8 ffe3');
    cpu.set(Register.SP, 0x80);
    cpu.set(Register.CX, 0x77);
    expect(run().stop).toBe(Stop.Interrupt);
    expect([farData[0x7e], word(0x7e)]).toEqual([0x77, 5]);
  });
});
