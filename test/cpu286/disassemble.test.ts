import fc from 'fast-check';
import { expect, it } from 'vitest';
import { disassemble } from '../../src/cpu286/disassemble.js';
import { fpu } from '../../src/fpu/fpu.js';
import { bytes } from './process.js';

it.each([
  ['8b46fe', 'mov ax, [bp-2]'],
  ['26 8800', 'mov [es:bx+si], al'],
  ['3e c7420c 3412', 'mov word [ds:bp+si+0xc], 0x1234'],
  ['a1 0280', 'mov ax, [0x8002]'],
  ['83c4fc', 'add sp, -4'],
  ['d227', 'shl byte [bx], cl'],
  ['6b070a', 'imul ax, [bx], 0xa'],
  ['8ec0', 'mov es, ax'],
  ['c45e06', 'les bx, [bp+6]'],
  ['c8100002', 'enter 0x10, 2'],
  ['7cfe', 'jl 0x0'],
  ['e81000', 'call 0x13'],
  ['9a34123f00', 'call 0x3f:0x1234'],
  ['ff2f', 'jmp far [bx]'],
  ['f3a5', 'rep movsw'],
  ['f2ae', 'repne scasb'],
  ['2ed7', 'cs xlatb'],
  ['f08707', 'lock xchg [bx], ax'],
  ['ee', 'out dx, al'],
  ['0f03d8', 'lsl bx, ax'],
  ['cd05', 'int 5'],
  ['dd46f8', 'fld qword [bp-8]'],
  ['dee9', 'fsubp st1, st0'],
  ['d9fa', 'fsqrt'],
  ['dfe0', 'fnstsw ax'],
  ['cdf57efe', 'fstsw word [bp-2]'],
  ['cdf8f517', 'fst qword [es:bx]'],
  ['cdfad907', 'fld dword [ss:bx]'],
  ['cdf9', 'wait'],
])('%s is %s', (code, text) => {
  expect(disassemble(bytes(code), 0)).toEqual({ length: bytes(code).length, text });
});

it('shows an undefined or cut-short instruction as a byte', () => {
  expect(disassemble(bytes('6490'), 0)).toEqual({ length: 1, text: 'db 0x64' });
  expect(disassemble(bytes('b801'), 0)).toEqual({ length: 1, text: 'db 0xb8' });
});

it('names just the escapes that the 80287 runs', () => {
  const disagreements = [];
  for (let code = 0xd800; code < 0xe000; code++) {
    const isNamed = !disassemble(Uint8Array.of(code >> 8, code, 0, 0), 0).text.startsWith('db');
    if (isNamed !== (fpu.decode(code >> 8, code & 0xff) !== undefined)) disagreements.push(code.toString(16));
  }
  expect(disagreements).toEqual([]);
});

it('makes headway through any bytes', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 12 }), fc.nat(13), (code, offset) => {
      const { length, text } = disassemble(code, offset);
      expect(length).toBeGreaterThan(0);
      expect(length).toBeLessThanOrEqual(Math.max(code.length - offset, 1));
      expect(text).not.toMatch(/^$|undefined|NaN/);
    }),
    { seed: 286, numRuns: 5000 },
  );
});
