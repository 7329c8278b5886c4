import { copyFileSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { makeTar } from '../media/make-archives.js';
import { scratchFolder, xtool } from '../support/cli.js';
import { describeWithCommand } from '../support/needs.js';
import { BOX } from './support.js';

/** Each archive holds a file of its own name. */
function run(line) {
  const cwd = scratchFolder();
  for (const name of ['a', 'b', '-', '-l', 'help', 'true'])
    writeFileSync(join(cwd, name), makeTar([{ name }]));
  copyFileSync(BOX, join(cwd, '-box'));
  writeFileSync(join(cwd, '-f.c'), 'main() { return 0; }\n');
  return { cwd, ...xtool(line.split(' '), { cwd }) };
}

it.each([
  ['ls a -- b', 'a\nb\n'],
  ['-- ls -l', '-l\n'],
  ['ls --progress -- true -l', '-l\ntrue\n'],
  ['ls --progress false a', 'a\n'],
  ['ls a - help', '-\na\nhelp\n'],
  ['info -- -l', '-l: tar'],
  ['info a -- b', 'b: tar'],
  ['disasm -- -box', '(entry)'],
])('reads every operand of xtool %s', (line, output) => {
  const { status, stdout } = run(line);
  expect([status, stdout]).toEqual([0, output.endsWith('\n') ? output : expect.stringContaining(output)]);
});

it('extracts the images on both sides of --', () => {
  expect(readdirSync(join(run('extract a -- b -out').cwd, '-out')).sort()).toEqual(['a', 'b']);
});

it.each([
  ['disasm -- -box b', 'Unknown argument: b'],
  ['ls a --images b', 'unknown option --images'],
  ['extract --overwrite=yes a out', '--overwrite takes no value'],
])('refuses xtool %s', (line, message) => {
  expect(run(line)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});

describeWithCommand('bcc')('xtool cc', () => {
  it.each(['cc -o made -- -f.c', 'cc ./-f.c -o made -D help'])('builds for %s', (line) => {
    const { cwd, status } = run(line);
    expect([status, existsSync(join(cwd, 'made'))]).toEqual([0, true]);
  });
});
