import { mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Progress } from '../../src/cli/xtool/progress.js';
import { projectPath, scratchFolder, xtool } from '../support/cli.js';
import { itWithSymbolicLinks } from '../support/host-abilities.js';
import { itOnPosix, onWindows } from '../support/needs.js';
import { makeTar } from './make-archives.js';
import { inodeAt, makeFileSystem, makeHardDisk, TIME } from './make-file-system.js';
import { noise } from './support.js';

const BOOT = {
  bin: { mode: 0o40555 },
  'bin/su': { data: 'su', mode: 0o106111, uid: 3 },
  'bin/sv': { linkTo: 'bin/su' },
  tty: { mode: 0o20622, rdev: 0x0305 },
};

function folderWith(files) {
  const cwd = scratchFolder();
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(cwd, name), bytes);
  return { cwd, at: (path) => join(cwd, path), run: (...args) => xtool(args, { cwd }) };
}

describe('ls', () => {
  it('lists several images as one tree, whatever they are called', () => {
    const { run } = folderWith({
      1: makeFileSystem(BOOT).image,
      'B@2': gzipSync(makeTar([{ name: 'bin/sh' }])),
    });
    expect(run('ls', '-l', '1', 'B@2').stdout.split('\n')).toEqual([
      'dr-xr-xr-x   2   0   0        80 1985-11-05 00:53 bin',
      '-rw-r--r--   1   0   0         0 1985-11-05 00:53 bin/sh',
      '---s--s--x   2   3   0         2 1985-11-05 00:53 bin/su',
      '---s--s--x   2   3   0         2 1985-11-05 00:53 bin/sv linked to bin/su',
      'crw--w--w-   1   0   0      3, 5 1985-11-05 00:53 tty',
      '',
    ]);
    const { files } = JSON.parse(run('ls', '--json', '1').stdout);
    expect(files[2]).toMatchObject({
      path: 'bin/sv',
      mode: '6111',
      linkOf: 'bin/su',
      mtime: '1985-11-05T00:53:20Z',
    });
  });

  itOnPosix('prints no name in a form that could drive a terminal', () => {
    const name = 'a\x1b]0;b\x07\x9b\n';
    const { run } = folderWith({ '\x1b[2J': makeTar([{ name }, { name: `${name}2`, linkTo: '\x1bc' }]) });
    const [plain, json] = [run('ls', '\x1b[2J'), run('ls', '--json', '\x1b[2J')];
    expect(plain.stdout).toBe('a\\033]0;b\\007\\233\\012\n');
    expect(plain.stderr + json.stdout).toMatch(/^[\n -~]+$/);
    expect(JSON.parse(json.stdout).files[0].path).toBe(name);
  });
});

describe('extract', () => {
  it('keeps times and links, and makes no device or set-id file', () => {
    const { run, at } = folderWith({ boot: makeFileSystem(BOOT).image });
    const { status, stdout } = run('extract', '--json', 'boot', 'new/out');
    expect([status, JSON.parse(stdout)]).toMatchObject([0, { files: 1, links: 1, specialFiles: ['tty'] }]);
    expect(readdirSync(at('new/out'))).toEqual(['bin']);
    const [bin, su, sv] = ['bin', 'bin/su', 'bin/sv'].map((path) => statSync(at(`new/out/${path}`)));
    expect([bin.mtimeMs, su.mtimeMs, sv.ino, su.mode & 0o7700]).toEqual([
      TIME * 1000,
      TIME * 1000,
      su.ino,
      onWindows ? 0o400 : 0o500,
    ]);
  });

  itWithSymbolicLinks('overwrites only when asked, and never through a link', () => {
    const tar = makeTar(['bin/sh', 'file', '../escape'].map((name) => ({ name, data: 'new' })));
    const { run, at } = folderWith({ tar, outside: 'old' });
    for (const folder of ['out', 'elsewhere']) mkdirSync(at(folder));
    symlinkSync('../elsewhere', at('out/bin'));
    symlinkSync('../outside', at('out/file'));
    const refused = run('extract', 'tar', 'out');
    expect([refused.status, refused.stderr]).toEqual([
      1,
      expect.stringContaining('out/file: not written: it exists'),
    ]);
    expect(run('extract', '--overwrite', 'tar', 'out').status).toBe(0);
    const texts = ['outside', 'out/file', 'out/bin/sh', 'out/escape'].map((path) =>
      readFileSync(at(path), 'utf8'),
    );
    expect([texts, readdirSync(at('elsewhere'))]).toEqual([['old', 'new', 'new', 'new'], []]);
  });

  it('names a damaged file and leaves it out, unless asked to salvage it', () => {
    const { image, placed } = makeFileSystem({ bad: noise(3000), good: 'good' });
    image.writeUIntLE(70_000, inodeAt(placed.bad.ino) + 15, 3);
    const { run, at } = folderWith({ image });
    const named = { status: 1, stderr: 'xtool: image: /bad: bad block number 70000\n' };
    for (const args of [
      ['ls', 'image'],
      ['info', 'image'],
      ['extract', 'image', 'out'],
      ['extract', '--salvage', 'image', 'more'],
    ]) {
      expect(run(...args)).toMatchObject(named);
    }
    expect(readdirSync(at('out'))).toEqual(['good']);
    expect(readFileSync(at('more/bad'))).toEqual(Buffer.from(noise(3000)).fill(0, 1024, 2048));
  });
});

describe('info', () => {
  it('describes the parts of a hard disk', () => {
    const { image } = makeFileSystem(BOOT);
    const { run } = folderWith({
      disk: gzipSync(makeHardDisk([{ divisions: [image, Buffer.alloc(8192)] }])),
    });
    expect(JSON.parse(run('info', '--json', 'disk').stdout).images).toMatchObject([
      {
        format: 'hard disk',
        wrappers: ['gzip'],
        parts: [{ name: 'disk@0', blockSize: 1024, files: 1, clean: true }, { format: 'unknown' }],
      },
    ]);
    expect(run('info', 'disk@0').stdout).toMatch(/^disk@0: file system\n.*block size +1024\n/s);
  });

  it('takes the ties of one volume to others as facts, not damage', () => {
    const { run } = folderWith({ tar: makeTar([{ name: 'big', data: 'x', extent: [2, 3, 9] }]) });
    expect(run('info', 'tar')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('/big (piece 2 of 3)'),
    });
  });

  it('describes a program', () => {
    expect(xtool(['info', projectPath('fixtures/toolchain/calls.x3')]).stdout).toContain('x.out');
  });
});

it.each([
  [['extrct'], 'Did you mean extract?'],
  [['ls', 'nothing'], 'cannot open nothing: there is no such file'],
  [['ls', projectPath('docs')], 'it is a folder with no image in it'],
  [['ls', 'text'], 'text: it is not a XENIX file system'],
  [['extract', 'tar'], 'name the folder too'],
  [['extract', 'tar', 'text'], 'cannot make the folder text'],
])('refuses %j in plain words', (args, message) => {
  const { status, stderr } = folderWith({ text: 'some text', tar: makeTar([{ name: 'a' }]) }).run(...args);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
});

it('shows progress only once work has taken a while', () => {
  const now = vi.spyOn(performance, 'now').mockReturnValue(0);
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => void vi.restoreAllMocks());
  const progress = new Progress(true);
  progress.update('early', 1, 4);
  now.mockReturnValue(600);
  progress.update('late', 1, 2);
  expect(write.mock.calls).toEqual([[expect.stringContaining('50% late')]]);
});
