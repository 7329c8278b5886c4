import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, toNamespacedPath } from 'node:path';
import { describe, expect, it } from 'vitest';
import { expandWildcards } from '../../src/cli/windows/wildcards.js';
import { makeTar } from '../media/make-archives.js';
import { guestPath, scratchFolder, xrun, xtool } from '../support/cli.js';
import { describeOnWindows } from '../support/needs.js';
import { BOX } from './support.js';

/** Has box, sub/box, sub/data, and three archives that each hold a file of their own name. */
function folder() {
  const cwd = join(scratchFolder(), 'my work');
  mkdirSync(join(cwd, 'sub'), { recursive: true });
  for (const path of ['box', 'sub/box']) copyFileSync(BOX, join(cwd, path));
  writeFileSync(join(cwd, 'sub/data'), 'text');
  for (const name of ['a', 'B', 'c[1]']) writeFileSync(join(cwd, `${name}.img`), makeTar([{ name }]));
  return cwd;
}

describe('wildcards', () => {
  it.each([
    ['*.IMG', ['a.img', 'B.img', 'c[1].img']],
    ['?.img', ['a.img', 'B.img']],
    ['c[1].*', ['c[1].img']],
    ['*/data', ['sub/data']],
    ['*.td0', ['*.td0']],
    ['none/*', ['none/*']],
  ])('expand %s', (pattern, names) => {
    const cwd = folder();
    writeFileSync(join(cwd, '._a.img'), '');
    expect(expandWildcards(`${cwd}/${pattern}`)).toEqual(names.map((name) => `${cwd}/${name}`));
  });
});

describeOnWindows('a command line of Windows', () => {
  it('names PROGRAM with backslashes or a drive', () => {
    const cwd = folder();
    const names = ['.\\box', 'sub\\box', join(cwd, 'sub', 'box')];
    expect(names.map((name) => xrun([name, 'args'], { cwd }).stdout)).toEqual([
      './box\nargs\n',
      'sub/box\nargs\n',
      './sub/box\nargs\n',
    ]);
  });

  it("respells the host's paths for the guest, and leaves escapes and wildcards", () => {
    const cwd = folder();
    const paths = {
      '.\\sub\\data': './sub/data',
      'sub\\data': 'sub/data',
      '.\\sub\\': './sub/',
      '.\\new.txt': './new.txt',
      '..\\new': '../new',
      [join(cwd, 'sub', 'data')]: './sub/data',
      [BOX]: guestPath(BOX),
      [BOX.replaceAll('\\', '/')]: guestPath(BOX),
    };
    const others = [
      '\\012',
      '\\',
      '\\\\',
      '\\.',
      '.\\.',
      '.\\(a\\)',
      '.\\*',
      's/a\\/b/c/',
      'sub\\n',
      '*.img',
      'c:/bin:/usr/bin',
    ];
    const { stdout } = xrun(['box', 'args', ...Object.keys(paths), ...others], { cwd });
    expect(stdout.split('\n').slice(2, -1)).toEqual([...Object.values(paths), ...others]);
  });

  it('takes backslashes in options', () => {
    const cwd = folder();
    const run = (line) => xrun(line.split(' '), { cwd, input: 'kept' });
    expect(run('--save .\\new .\\box put /etc/notes')).toMatchObject({ status: 0, stderr: '' });
    expect(run('--save new\\ .\\box cat /etc/notes').stdout).toBe('kept');
    expect(run('--root .\\sub .\\box cat /data').stdout).toBe('text');
    expect(run('--mount .\\sub:/usr/x:ro .\\box cat /usr/x/data').stdout).toBe('text');
    expect(xrun(['--root', toNamespacedPath(join(cwd, 'sub')), BOX, 'cat', '/data']).stdout).toBe('text');
    expect(run('--mount C:/windows .\\box').stderr).toContain('--mount takes HOST:GUEST');
    expect(run('--cwd .\\sub .\\box cat data').stdout).toBe('text');
    expect(run('--printer .\\sub\\ .\\box put /dev/lp').status).toBe(0);
    expect(readFileSync(join(cwd, 'sub/xrun-print-1.txt'), 'latin1')).toBe('kept');
  });

  it('has its wildcards expanded where they name images', () => {
    const cwd = folder();
    expect(xtool(['ls', '.\\*.img'], { cwd }).stdout).toBe('B\na\nc[1]\n');
    expect(xtool(['ls', '*.td0'], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('*.td0'),
    });
    expect(xrun(['--root', '*.img', 'box', 'cat', '/B'], { cwd }).status).toBe(0);
    expect(xrun(['box', 'cat', '/a'], { cwd, env: { XRUN_ROOT: '?.img;c*' } }).status).toBe(0);
  });
});
