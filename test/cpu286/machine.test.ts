import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Register, Segment, Stop } from '../../src/cpu286/api.js';
import { createMachine } from '../../src/cpu286/machine.js';
import { bytes, CODE, DATA, ENGINES, machineOf, processOf, startProcess } from './process.js';

const { AX, BX, CX, DX, SP } = Register;
const PADDING = '90'.repeat(8);

describe('blocks', () => {
  const small = () => createMachine({ engine: 'auto', blocks: 2, exactBudget: false });

  it('run out, and come back once every user has released them', () => {
    const machine = small();
    const [first] = [machine.allocate(), machine.allocate()];
    machine.retain(first);
    machine.release(first);
    expect(machine.allocate()).toBeUndefined();
    machine.release(first);
    expect(machine.allocate().base).toBe(first.base);
  });

  it('are shared by equal texts only, however small the difference', () => {
    const machine = small();
    const text = new Uint8Array(1001).fill(7);
    const shared = machine.shareText(text);
    expect(machine.shareText(text.slice())).toBe(shared);
    expect(machine.shareText(text.with(999, 8))).not.toBe(shared);
  });

  it('keep a released text until they are needed, and then hold nothing of it', () => {
    const machine = small();
    const kept = machine.shareText(bytes('010203'));
    machine.release(kept);
    machine.allocate();
    expect(machine.shareText(bytes('010203'))).toBe(kept);
    expect(machine.shareText(bytes('04'))).toBeUndefined();
    machine.release(kept);
    const { base } = machine.shareText(bytes('04'));
    expect([base, ...machine.memory.subarray(base, base + 3)]).toEqual([kept.base, 4, 0, 0]);
  });
});

describe.each([...ENGINES, 'translator of hot code'])('%s', (engine) => {
  const start = (code, options) => processOf(engine, code + PADDING, options);

  it('ends a slice inside a tight loop, at the exact instruction', () => {
    const { run, cpu } = start('40 43 ebfc');
    expect(run(30_001)).toEqual({ stop: Stop.SliceOver, ip: 1 });
    expect([cpu.get(AX), cpu.get(BX), cpu.spent]).toEqual([10_001, 10_000, 30_001]);
  });

  it.each([
    ['a jump to itself', 'ebfe'],
    ['a jump through a register', 'ffe0'],
    ['a return to itself', '50 c3'],
    ['a call that never returns', 'bc000f e8faff'],
    ['a loop with two ways in', '7401 40 43 ebfc'],
  ])('ends a slice with an estimated budget in %s', (_, code) => {
    const { run, cpu } = startProcess(machineOf(engine, { exactBudget: false }), bytes(code + PADDING));
    expect(run(50_000).stop).toBe(Stop.SliceOver);
    expect(cpu.spent).toBeLessThan(51_000);
  });

  it('recurses deeper than the host could', () => {
    // mov cx, 30000; call down; int 5; down: dec cx; jz up; call down; up: inc ax; ret
    const { run, cpu } = start('b93075 e80200 cd05 49 7403 e8faff 40 c3', { dataSize: 0x10000 });
    expect(run().stop).toBe(Stop.Interrupt);
    expect([cpu.get(AX), cpu.get(SP)]).toEqual([30_000, 0xffe0]);
  });

  it('follows a return that skips frames, as longjmp does', () => {
    // again: mov dx, sp; call outer; loop again; int 5; outer: call inner; inc bx; ret;
    // inner: pushf; popf; inc ax; mov sp, dx; push 5; ret
    const { run, cpu } = start('89e2 e80400 e2f9 cd05 e80200 43 c3 9c 9d 40 89d4 6a05 c3');
    cpu.set(CX, 2000);
    expect(run().stop).toBe(Stop.Interrupt);
    expect([cpu.get(AX), cpu.get(BX)]).toEqual([2000, 0]);
  });

  describe('code that changes', () => {
    it('by a store into the very next instruction', () => {
      // again: mov [5], cx; mov ax, N; add dx, ax; loop again
      const { run, cpu } = start('890e0500 b80000 01c2 e2f5 cd05', { impure: true });
      cpu.set(CX, 2000);
      run();
      expect(cpu.get(DX)).toBe(((2000 * 2001) / 2) & 0xffff);
    });

    it('by the kernel, between two runs', () => {
      // again: add dx, N; loop again
      const { run, cpu, data } = start('83c201 e2fb cd05', { impure: true });
      for (const step of [1, 2, 3, 4]) {
        data[2] = step;
        cpu.ip = 0;
        cpu.set(CX, 1000);
        run();
      }
      expect(cpu.get(DX)).toBe(10_000);
    });

    it('by code in another segment, once the caller is hot', () => {
      // again: call far; add dx, N; loop again. There: cmp cx, 500; jne +4; inc byte [7]; retf
      const farCode = bytes(`81f9f401 7504 fe060700 cb ${PADDING}`);
      const { run, cpu } = start('9a00004f00 83c201 e2f6 cd05', { impure: true, farCode });
      cpu.set(CX, 2000);
      run();
      expect(cpu.get(DX)).toBe(2500);
    });

    it('from one program to another that starts alike', () => {
      const machine = machineOf(engine);
      const sums = [1, 2, 1].map((step) => {
        // 1,024 times nop; mov cx, 1000; again: add dx, N; loop again
        const code = bytes(`${'90'.repeat(1024)} b9e803 83c20${step} e2fb cd05 ${PADDING}`);
        const { run, cpu } = startProcess(machine, code, { impure: true });
        run();
        return cpu.get(DX);
      });
      expect(sums).toEqual([1000, 2000, 1000]);
    });

    it('in a forked child, and not in its parent', () => {
      const { machine, run, cpu, block } = start('b9e803 83c201 e2fb cd05 ebf4', { impure: true });
      run();
      const copy = machine.allocate();
      machine.memory.copyWithin(copy.base, block.base, block.base + 0x1000);
      const child = machine.createCpu();
      for (const selector of [CODE, DATA])
        child.describe(selector, { ...cpu.descriptor(selector), block: copy });
      child.copyStateFrom(cpu);
      machine.memory[copy.base + 5] = 3;
      child.run(1_000_000);
      run();
      expect([cpu.get(DX), child.get(DX)]).toEqual([2000, 4000]);
    });
  });

  it('keeps the registers, descriptors and 80287 of processes apart', () => {
    // fld1; again: fadd st0, st0; fist word [0]; inc ax; int 5; jmp again
    const machine = machineOf(engine);
    const [one, other] = [0, 1].map(() =>
      startProcess(machine, bytes(`d9e8 d8c0 df160000 40 cd05 ebf5 ${PADDING}`)),
    );
    for (const process of [one, other, one, one, other]) process.run();
    expect([one.word(0), one.cpu.get(AX), other.word(0), other.cpu.get(AX)]).toEqual([8, 3, 4, 2]);
    expect(one.cpu.loadSelector(Segment.SS, CODE)).toBe(false);
  });
});

it('starts afresh when it has seen more code segments than it can name', () => {
  const machine = machineOf('translator of hot code');
  const counter = startProcess(machine, bytes(`b9e803 40 e2fd cd05 ebf6 ${PADDING}`));
  const { cpu, block, data } = startProcess(machine, bytes(`cd05 ${PADDING}`), { impure: true });
  for (let round = 1; round <= 20_000; round++) {
    data.set([round & 0xff, round >> 8], 2);
    cpu.describe(CODE, { block, size: 16, kind: 'code' });
    cpu.ip = 0;
    expect(cpu.run(10)).toBe(Stop.Interrupt);
    if (round % 1000 === 0) counter.run();
  }
  expect(counter.cpu.get(AX)).toBe(20_000);
});

it('runs without WebAssembly', () => {
  onTestFinished(() => void vi.unstubAllGlobals());
  vi.stubGlobal('WebAssembly', undefined);
  const { run, cpu, machine } = processOf('translator', 'b9e803 40 e2fd cd05');
  expect([run().vector, cpu.get(AX)]).toEqual([5, 1000]);
  expect(machine.memory.buffer).toBeInstanceOf(ArrayBuffer);
});
