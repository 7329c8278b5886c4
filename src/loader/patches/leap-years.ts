// `dysize` gives the length of a year by the Gregorian rule, but the library hands it years since 1900. It takes
// the year 100 for a common one, so every date from 29 February 2000 comes out a day ahead.
import { toByteString } from '../../base/bytes.js';
import type { CodePatch } from '../program.js';

/** `mov cx, 400; idiv cx`, which is sought first as the rarest part. */
const BY_400 = [0xb9, 0x90, 0x01, 0xf7, 0xf9];
/** More than the longest shape has on either side of that. */
const REACH = 48;

/** `mov ax, [bp+n]`, or from SI or DI. */
const LOAD_YEAR = String.raw`\x8b(?:\x46.|[\xc6\xc7])`;
/** `cwd; mov cx, divisor; idiv cx`, then a jump if anything is left, optimised or not. */
const jumpUnlessDivisible = (divisor: string): string =>
  String.raw`\x99\xb9${divisor}\xf7\xf9(?:\x0b\xd2\x75.|\x83\xfa\x00\x74\x03\xe9.\x00)`;
const TEST = new RegExp(
  String.raw`(${LOAD_YEAR})(${jumpUnlessDivisible('\x04\x00')})` +
    String.raw`(\1${jumpUnlessDivisible('\x64\x00')})(\1${jumpUnlessDivisible('\x90\x01')})\xb8\x6e\x01`,
  's',
);
const MOV_AX_365 = '\xb8\x6d\x01';

/** How far the jump that ends `code` goes. */
function jumpDistance(code: string): number {
  return code.charCodeAt(code.length - (code.at(-3) === '\xe9' ? 2 : 1));
}

/**
 * The same test on AX, in the same registers, but for the year 100. So a program's own routine of this shape,
 * which is handed whole years, is still right about 1900 and 2100. `leap` and `common` count from its start.
 */
// prettier-ignore
function correctedTest(leap: number, common: number): number[] {
  return [
    0xa8, 0x03,         //  0  test al, 3
    0x75, common - 4,   //  2  jnz common
    0xb9, 100, 0,       //  4  mov cx, 100
    0x3b, 0xc1,         //  7  cmp ax, cx
    0x74, leap - 11,    //  9  je leap
    0x99,               // 11  cwd
    0xf7, 0xf9,         // 12  idiv cx
    0x0b, 0xd2,         // 14  or dx, dx
    0x75, leap - 18,    // 16  jnz leap
    0xa8, 0x03,         // 18  test al, 3
    0x75, common - 22,  // 20  jnz common
  ];
}

const NOP = 0x90;

function patchAround(code: Uint8Array, at: number): CodePatch | undefined {
  const start = Math.max(at - REACH, 0);
  const text = toByteString(code.subarray(start, at + REACH));
  const match = TEST.exec(text);
  if (!match) return undefined;
  const [, load, by4, by100, by400] = match;
  const first = match.index + load.length;
  const leap = by4.length + by100.length + by400.length;
  const common = leap + jumpDistance(by400);
  const isGregorian =
    jumpDistance(by4) === by100.length &&
    jumpDistance(by100) === by400.length &&
    text.startsWith(MOV_AX_365, first + common);
  if (!isGregorian) return undefined;
  const test = correctedTest(leap, common);
  const padding = Array<number>(leap - test.length).fill(NOP);
  return { routine: 'dysize', offset: start + first, bytes: [...test, ...padding] };
}

export function findLeapYearTests(code: Uint8Array): CodePatch[] {
  const patches: CodePatch[] = [];
  // This runs at every exec. The second byte is the rarest, and `indexOf` is quick before any code is warm.
  for (let at = code.indexOf(BY_400[1]); at >= 0; at = code.indexOf(BY_400[1], at + 1)) {
    if (code[at + 1] !== BY_400[2] || BY_400.some((byte, index) => code[at - 1 + index] !== byte)) continue;
    const patch = patchAround(code, at);
    if (patch) patches.push(patch);
  }
  return patches;
}
