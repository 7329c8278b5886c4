import { describe, expect, it } from 'vitest';
import { Register, Segment, Stop } from '../../src/cpu286/api.js';
import { EngineReport } from '../../src/cpu286/engine-report.js';
import { bytes, DATA_ALIAS, machineOf, startProcess } from './process.js';

/** `drive` runs the code. Returns the report. */
function watch(engine, code, drive) {
  const machine = machineOf(engine, { exactBudget: false });
  const lines = [];
  const report = new EngineReport(machine.memory, (line) => lines.push(line));
  machine.observe(report);
  drive(startProcess(machine, bytes(`${code} ${'90'.repeat(8)}`)));
  report.finish();
  return lines.join('\n');
}

describe('the report on the translator', () => {
  it('lists a region with its inlined code, and counts its exits', () => {
    // top: call add; loop top; int 5; hlt; add: inc ax; ret
    const report = watch('translator', 'e80500 e2fb cd05 f4 40 c3', ({ cpu, run }) => {
      cpu.set(Register.CX, 10);
      expect(run().stop).toBe(Stop.Interrupt);
    });
    expect(report).toMatch(/^region 1:0000: version 1, 6 instructions, \d+ bytes, near$/m);
    expect(report).toMatch(/1:0000 {2}call 0x8 +; entry, loop, inlined\n {2}1:0008 {2}\| inc ax\n/);
    expect(report).toMatch(/^retranslations: 0$/m);
    expect(report).toMatch(/^exits: 1\n +1 {2}interrupt\ncommonest exits:\n +1 {2}1:0005 interrupt$/m);
  });

  it('counts a region that is made again when a path that it left out gets hot', () => {
    // top: cmp cx, 5000; ja next; 60 times inc ax; next: loop top; int 5
    const code = `81f98813 773c ${'40'.repeat(60)} e2bc cd05`;
    const report = watch('translator of hot code', code, ({ cpu, run }) => {
      cpu.set(Register.CX, 10_000);
      run();
      expect(cpu.get(Register.AX)).toBe((60 * 5000) & 0xffff);
    });
    expect(report).toMatch(/^retranslations: 1$/m);
    expect(report).toMatch(/^ +\d{3} {2}side exit$/m);
  });
});

describe('what stays in translated code', () => {
  it('a POPF that tries to turn interrupts off', () => {
    // top: pushf; pop ax; and ax, 0xfdff; push ax; popf; loop top; int 5; hlt
    const report = watch('translator', '9c 58 25fffd 50 9d e2f7 cd05 f4', ({ cpu, run }) => {
      cpu.set(Register.CX, 10);
      expect(run().stop).toBe(Stop.Interrupt);
    });
    expect(report).toMatch(/^exits: 1$/m);
  });

  it.each([0, 1])('a loop with two ways in, entered by way %i', (way) => {
    // or dx, dx; jnz middle; top: inc ax; middle: inc bx; loop top; int 5; hlt
    const report = watch('translator', '09d2 7501 40 43 e2fc cd05 f4', ({ cpu, run }) => {
      cpu.set(Register.CX, 10);
      cpu.set(Register.DX, way);
      run();
      expect([cpu.get(Register.AX), cpu.get(Register.BX)]).toEqual([10 - way, 10]);
    });
    expect(report).toMatch(/; entry, loop$/m);
  });
});

describe('a guess that keeps being wrong', () => {
  it('is given up', () => {
    // inc word [0x800]; int 5; hlt
    const report = watch('translator', 'ff060008 cd05 f4', ({ cpu, run, word }) => {
      for (let count = 0; count < 101_000; count++) {
        if (count === 1) cpu.loadSelector(Segment.DS, DATA_ALIAS);
        cpu.ip = 0;
        run();
      }
      expect(word(0x800)).toBe(101_000 & 0xffff);
    });
    expect(report).toMatch(/^ +100000 {2}misprediction$/m);
    expect(report).toMatch(/^region 1:000.*, cautious$/m);
    expect(report).toMatch(/^times that all translations were dropped: 1$/m);
  });
});
