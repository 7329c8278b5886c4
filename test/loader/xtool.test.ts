import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder, xtool } from '../support/cli.js';
import { data, segmented, symbols, text } from './build.js';

const segments = [text(), data(), symbols(['_main', 0x22, 0x3f, 4], ['_\x1b[2J', 3, 0x47, 0])];

function look(file, ...args) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'prog'), file);
  return xtool([...args, 'prog'], { cwd });
}

it('shows the header, segments and symbols', () => {
  const { stdout } = look(segmented({ segments }), 'info');
  expect(stdout).toMatch(/^prog: segmented x.out\n +runs +yes\n[^]*model +small/);
  expect(stdout).toMatch(/003f +text +172 +9 +9 +pure/);
  expect(stdout).toMatch(/003f:0004 +text +global +_main\n.*_\\033\[2J\n$/);
});

it('describes a program that it cannot run', () => {
  expect(look(segmented({ cpu: 0x4a }), 'info').stdout).toMatch(
    /runs +no: it is a XENIX program for the 386/,
  );
});

it('lists code with its labels, or one routine', () => {
  const main = /_main:\n003f:0004 +b80100 +mov ax, 1\n003f:0007 +cd05 +int 5\n$/.source;
  const file = segmented({ segments });
  expect(look(file, 'disasm').stdout).toMatch(new RegExp(`call .*; _main\n.*nop\n\n${main}`));
  expect(look(file, 'disasm', '--symbol', 'main').stdout).toMatch(new RegExp(`^${main}`));
});

it.each([
  [segmented({ cpu: 0x4a }), [], /prog is for the 386/],
  ['echo\n', [], /prog is text/],
  [segmented(), ['--symbol', 'main'], /no routine named main/],
])('says why it cannot list (%#)', (file, options, message) => {
  expect(look(file, 'disasm', ...options)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});
