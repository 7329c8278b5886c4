import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { concatBytes } from '../../src/base/bytes.js';
import { describeProgram } from '../../src/cli/xtool/program-info.js';
import { loadProgram } from '../../src/loader/load.js';
import { scratchFolder, xrun, xtool } from '../support/cli.js';
import { aout, CODE, DATA, data, longs, plain, segmented, text, words } from './build.js';

/** Calls its kernel twice through that interrupt, and has the bytes of `int 5` by chance. */
const calling = (interrupt) =>
  Uint8Array.of(...Array(20).fill(0x90), 0xcd, interrupt, 0xcd, interrupt, 0xb8, 0xcd, 5);
const wide = (code, stack = 0) =>
  concatBytes([words(0o407, stack), longs(code.length, DATA.length, 50, 0, 0, 0, 0), code, DATA]);
const coherent = concatBytes([words(0o407, 6, 6, 0, 0, CODE.length), new Uint8Array(32), CODE]);
const withoutGate = (file) => file.map((byte, at) => (file[at - 1] === 0xcd ? 0x21 : byte));

it.each([
  [wide(calling(0xf1)), 'for Venix/86'],
  [wide(calling(0xf1), 0x2000), 'for Venix/86'],
  [wide(calling(0x30)), 'for V7/x86'],
  [wide(calling(0x80)), 'Linux or BSD'],
  [wide(calling(0x40)), 'a system that xrun cannot name'],
  [coherent, 'for Coherent'],
  [withoutGate(aout(0o407)), /no int 5.*cannot tell/],
  [withoutGate(aout(0o411)), /no int 5.*cannot tell/],
  [withoutGate(plain(0x8003)), /no int 5.*cannot tell/],
  [segmented({ system: 0, flags: 0x80f, segments: [text({ selector: 0x14 }), data()] }), 'may be for iRMX'],
])('names what is not ours (%#)', (file, message) => {
  expect(() => loadProgram(file)).toThrow(message);
});

it('still takes an a.out with padding after it', () => {
  expect(loadProgram(concatBytes([aout(0o411), new Uint8Array(483)])).format).toBe('a.out');
});

it('runs a program that is marked for XENIX and has no int 5, but does not vouch for it', () => {
  const { text: lines, json } = describeProgram(withoutGate(segmented()));
  expect([lines, json]).toMatchObject([expect.stringMatching(/runs +cannot tell/), { runnable: true }]);
});

it('has both commands say so', () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'venix'), wide(calling(0xf1)), { mode: 0o755 });
  writeFileSync(join(cwd, 'early'), withoutGate(aout(0o411)), { mode: 0o755 });
  expect(xtool(['info', 'venix'], { cwd }).stderr).toContain('venix is a program for Venix/86');
  expect(xtool(['info', 'early'], { cwd }).stdout).toMatch(/runs +no: .*cannot tell[^]*system +unknown/);
  expect(xrun(['./early'], { cwd })).toMatchObject({
    status: 126,
    stderr: expect.stringContaining('no int 5'),
  });
});
