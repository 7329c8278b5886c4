import { describe, expect, it } from 'vitest';
import { CARRY_FLAG, Exception, Register, Segment, Stop, TRAP_FLAG } from '../../src/cpu286/api.js';
import { Flag } from '../../src/cpu286/flags.js';
import { ABSENT, bytes, CODE, DATA, ENGINES, FAR_CODE, FAR_DATA, processOf, READ_ONLY } from './process.js';

const { AX, BX, CX, DX, SP, BP, DI } = Register;
const fault = (vector, ip) => ({ stop: Stop.Fault, vector, ip });
const trap = (ip) => ({ stop: Stop.Interrupt, vector: 5, ip });
const word = (value) => Buffer.from([value & 0xff, value >> 8]).toString('hex');
/** The fast interpreter leaves a segment's last few bytes to the reference one. */
const PADDING = '90'.repeat(8);

describe.each(ENGINES)('%s', (engine) => {
  const start = (code, options) => processOf(engine, code + PADDING, options);

  describe('limits and rights', () => {
    it.each([
      ['the last byte', 'a0 ff0f', undefined],
      ['a byte past the limit', 'a0 0010', Exception.Protection],
      ['a word across the limit', 'a1 ff0f', Exception.Protection],
      ['a store past the limit', 'a2 0010', Exception.Protection],
      ['the stack past its limit', '8b 86 0010', Exception.Stack],
      ['a read of code', '2e a0 0000', undefined],
      ['a write to code', '2e a2 0000', Exception.Protection],
      ['the last double', 'dd 06 f80f', undefined],
      ['a double across the limit', 'dd 06 f90f', Exception.Protection],
      ['a jump past the limit', 'e9 0001', Exception.Protection],
      ['a call past the limit', 'e8 0001', Exception.Protection],
      ['eleven bytes of instruction', '26262626262626262626 90', Exception.Protection],
    ])('%s', (_, code, exception) => {
      const process = start(`${code} cd05`);
      expect(process.run()).toEqual(
        exception === undefined ? trap(bytes(code).length + 2) : fault(exception, 0),
      );
      expect(process.cpu.get(SP)).toBe(0xfe0);
    });

    it('faults in the very round of a loop that crosses the limit', () => {
      // again: inc ax; mov [bx], al; inc bx; jmp again
      const { run, cpu } = start('40 8807 43 ebfa');
      expect(run()).toEqual(fault(Exception.Protection, 1));
      expect([cpu.get(AX), cpu.get(BX), cpu.spent]).toEqual([0x1001, 0x1000, 4 * 0x1000 + 1]);
    });

    it('does a repeated store as far as the limit', () => {
      // mov al, 7; mov di, 0xff0; mov cx, 100; rep stosb
      const { run, data } = start('b007 bff00f b96400 f3aa');
      expect(run()).toEqual(fault(Exception.Protection, 8));
      expect([...data.subarray(0xfef)]).toEqual([0, ...Array(16).fill(7)]);
    });

    it('faults on running off the end of the code, or into an instruction that is cut short', () => {
      expect(processOf(engine, '90 90').run()).toEqual(fault(Exception.Protection, 2));
      expect(processOf(engine, '90 b8 00').run()).toEqual(fault(Exception.Protection, 1));
    });

    it('reads but does not write read-only data, and does neither through a null selector', () => {
      const through = (selector) => start(`68${word(selector)} 07 26a00000 26a20000 cd05`).run();
      expect(through(FAR_DATA)).toEqual(trap(14));
      expect(through(READ_ONLY)).toEqual(fault(Exception.Protection, 8));
      expect(through(0)).toEqual(fault(Exception.Protection, 4));
    });

    it('sees a new limit at once, and loses a removed ES', () => {
      const { run, cpu, block } = start(`68${word(FAR_DATA)} 07 a00018 cd05 26a00000`);
      expect(run()).toEqual(fault(Exception.Protection, 4));
      cpu.describe(DATA, { block, size: 0x2000, kind: 'data' });
      expect(run()).toEqual(trap(9));
      cpu.describe(FAR_DATA, undefined);
      expect([cpu.selector(Segment.ES), run()]).toEqual([0, fault(Exception.Protection, 9)]);
      cpu.ip = 0;
      expect(run()).toEqual(fault(Exception.Protection, 3));
    });
  });

  describe('selectors', () => {
    it.each([
      ['DS', 'd8', [0, 3, DATA, DATA - 3, CODE, READ_ONLY], [ABSENT, DATA - 4, 0xffff]],
      ['SS', 'd0', [DATA, FAR_DATA], [0, DATA - 1, CODE, READ_ONLY, ABSENT]],
    ])('%s takes only those that it may', (_, modrm, good, bad) => {
      const load = (selector) => start(`b8${word(selector)} 8e${modrm} cd05`).run();
      for (const selector of good) expect(load(selector)).toEqual(trap(7));
      for (const selector of bad) expect(load(selector)).toEqual(fault(Exception.Protection, 3));
    });

    it('calls another segment at privilege level 3, and returns', () => {
      // There: mov ax, cs; retf
      const { run, cpu } = start(`9a 0000 ${word(FAR_CODE - 3)} cd05`, {
        farCode: bytes(`8cc8 cb ${PADDING}`),
      });
      // Twice, as the first call only brings the selector into the cache.
      expect(run()).toEqual(trap(7));
      cpu.ip = 0;
      expect(run()).toEqual(trap(7));
      expect([cpu.get(AX), cpu.selector(Segment.CS)]).toEqual([FAR_CODE, CODE]);
    });

    it.each([
      ['a jump to data', `ea 0000 ${word(DATA)}`, 0],
      ['a call to nothing', `9a 0000 ${word(ABSENT)}`, 0],
      ["a call past the other segment's limit", `9a 0100 ${word(FAR_CODE)}`, 0],
      ['a return to an inner level', `68${word(CODE - 3)} 6a00 cb`, 5],
      ['a return from a nested task', '680040 9d 9c 0e 6a00 cf', 8],
    ])('refuses %s', (_, code, ip) => expect(start(code).run()).toEqual(fault(Exception.Protection, ip)));

    it.each([
      ['lar', '0f02d8', CODE, true, 0xfb00],
      ['lar', '0f02d8', READ_ONLY, true, 0xf100],
      ['lar', '0f02d8', ABSENT, false, 0],
      ['lsl', '0f03d8', DATA, true, 0xfff],
      ['lsl', '0f03d8', 0, false, 0],
      ['verr', '0f00e0', CODE, true, 0],
      ['verr', '0f00e0', ABSENT, false, 0],
      ['verw', '0f00e8', DATA, true, 0],
      ['verw', '0f00e8', READ_ONLY, false, 0],
      ['arpl', '63c3', 0x42, true, 2],
      ['arpl', '63c3', 0x40, false, 0],
    ])('%s (%s) of %i', (_, code, selector, zero, result) => {
      const { run, cpu } = start(`f9 b8${word(selector)} ${code} cd05`);
      expect(run().stop).toBe(Stop.Interrupt);
      expect([cpu.flags & (Flag.Zero | CARRY_FLAG), cpu.get(BX)]).toEqual([
        (zero ? Flag.Zero : 0) | CARRY_FLAG,
        result,
      ]);
    });
  });

  describe('privilege', () => {
    it.each('e400 e700 ec ef 6c f36f f4 fa fb 0f00d0 0f00d8 0f0117 0f011f 0f01f0 0f05 0f06'.split(' '))(
      '%s faults',
      (code) => expect(start(code).run()).toEqual(fault(Exception.Protection, 0)),
    );

    it.each('64 66 0f04 0fa0 8ec8 8ce0 8dc0 ffd8 fff8 fed0 d9d1'.split(' '))('%s is no instruction', (code) =>
      expect(start(code).run()).toEqual(fault(Exception.InvalidOpcode, 0)),
    );

    it('keeps IF and IOPL whatever POPF says, and shows that it is in protected mode', () => {
      // push 0x3000; popf; smsw ax
      const { run, cpu } = start('680030 9d 0f01e0 cd05');
      run();
      expect([cpu.flags, cpu.get(AX) & 1]).toEqual([Flag.Interrupt | Flag.AlwaysSet, 1]);
    });
  });

  describe('the trap flag', () => {
    it('stops after each instruction, from the one after the POPF that sets it', () => {
      // push 0x100; popf; inc ax; jmp +1; nop; int 5
      const { run } = start('680001 9d 40 eb01 90 cd05');
      expect([run(), run(), run()]).toEqual([
        fault(Exception.SingleStep, 5),
        fault(Exception.SingleStep, 8),
        trap(10),
      ]);
    });

    it('stops after each element of a repeat, but not after a load of SS', () => {
      // push ss; pop ss; rep stosb
      const { run, cpu } = start('16 17 f3aa');
      cpu.set(CX, 2);
      cpu.flags |= TRAP_FLAG;
      expect([1, 2, 3].map(() => [run().ip, cpu.get(DI)])).toEqual([
        [1, 0],
        [2, 1],
        [4, 2],
      ]);
    });
  });

  describe('ENTER', () => {
    it.each([
      [0, [0xf00]],
      [1, [0xf00, 0xfde]],
      [3, [0xf00, 0x1111, 0x2222, 0xfde]],
      [33, [0xf00, 0xfde]],
    ])('at level %i', (level, pushed) => {
      const { run, cpu, data, word: wordAt } = start(`c8 1000 ${word(level).slice(0, 2)} cd05 c9 cd05`);
      data.set(bytes('2222 1111'), 0xefc);
      cpu.set(BP, 0xf00);
      run();
      expect(pushed.map((_, at) => wordAt(0xfde - 2 * at))).toEqual(pushed);
      expect([cpu.get(BP), cpu.get(SP)]).toEqual([0xfde, 0xfe0 - 2 * pushed.length - 0x10]);
      run();
      expect([cpu.get(BP), cpu.get(SP)]).toEqual([0xf00, 0xfe0]);
    });

    it('leaves BP and SP alone when a link is out of reach', () => {
      const { run, cpu } = start('c8 0000 02');
      expect(run()).toEqual(fault(Exception.Stack, 0));
      expect([cpu.get(BP), cpu.get(SP)]).toEqual([0, 0xfe0]);
    });
  });

  describe('the 80287', () => {
    it('is reached by interrupts, with ES and SS overrides written either way', () => {
      // fld1; fadd st0, st0; fist word [es:0]; fist word [es:2]; fistp word [ss:4]; wait
      const {
        run,
        cpu,
        farData,
        word: wordAt,
      } = start('cdf1e8 cdf0c0 cdf8df160000 cdf8f7160200 cdfadf1e0400 cdf9 cd05');
      cpu.loadSelector(Segment.ES, FAR_DATA);
      cpu.loadSelector(Segment.DS, 0);
      expect(run().vector).toBe(5);
      expect([farData[0], farData[2], wordAt(4)]).toEqual([2, 2, 2]);
    });

    it('reports an unmasked error once, at the next instruction that waits', () => {
      // fldcw [0]; fld1; fldz; fdivp; fnstsw ax; mov dx, ax; wait
      const { run, cpu, data } = start('d92e0000 d9e8 d9ee def9 dfe0 89c2 9b cd05');
      data.set(bytes('7b03'));
      expect(run()).toEqual(fault(Exception.FloatingPoint, 14));
      expect(cpu.get(DX) & 0x84).toBe(0x84);
      expect(run()).toEqual(trap(17));
    });
  });
});
