import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { guestPath, scratchFolder, xrun } from '../support/cli.js';
import { onWindows } from '../support/needs.js';
import { BOX, box } from './support.js';

const [ENOENT, EROFS] = [2, 30];

function folderWith(name, content) {
  const folder = scratchFolder();
  writeFileSync(join(folder, name), content);
  return folder;
}

it("shows the host's current directory, writable, at its own path", () => {
  const cwd = folderWith('a-name-of-more-than-14-bytes', 'long');
  expect(box(`cat ${guestPath(cwd)}/a-name-of-more-than-14-bytes`, [], { cwd }).stdout).toBe('long');
  expect(box('put made', ['--uid', '7'], { cwd, input: 'new' })).toMatchObject({ status: 0, stderr: '' });
  expect(readFileSync(join(cwd, 'made'), 'latin1')).toBe('new');
});

it("runs from the host's root without letting it hide the guest's", () => {
  expect(box('cat /etc/group', [], { cwd: '/' }).stdout).toBe('root::0:\n');
});

it('hides the rest of the host, and says which --mount would help', () => {
  const other = folderWith('data', 'secret');
  expect(box(`cat ${other}/data`)).toMatchObject({
    status: ENOENT,
    stdout: '',
    stderr: expect.stringContaining(`--mount ${other}:${guestPath(other)} `),
  });
  expect(box(`cat ${other}/data`, ['--mount', `${other}:${guestPath(other)}`]).stdout).toBe('secret');
});

it('gives the hint for a relative path too, and none for a file that is nowhere', () => {
  const parent = folderWith('data', 'secret');
  const cwd = join(parent, 'inner');
  mkdirSync(cwd);
  expect(box('cat ../data', [], { cwd }).stderr).toContain(`--mount ${parent}:${guestPath(parent)} `);
  expect(box('cat ../none', [], { cwd }).stderr).toBe('');
});

it('gives a hint that can be pasted, whatever the folder is called', () => {
  const other = join(scratchFolder(), 'Jörg Maier');
  mkdirSync(other);
  writeFileSync(join(other, 'data'), 'secret');
  const cat = (...options) => xrun([...options, BOX, 'cat', join(other, 'data')], { encoding: 'utf8' });
  const [, quote, mount] = /--mount (.)(.*)\1 would/.exec(cat().stderr);
  expect([quote, cat('--mount', mount).stdout]).toEqual([onWindows ? '"' : "'", 'secret']);
});

it('mounts read-only when asked, and inside another mount without writing to it', () => {
  const [cwd, other] = [scratchFolder(), folderWith('data', 'kept')];
  const options = ['--mount', `${other}:${guestPath(cwd)}/deep/er:ro`];
  expect(box('cat deep/er/data', options, { cwd }).stdout).toBe('kept');
  expect(box('put deep/er/data', options, { cwd, input: 'lost' }).status).toBe(EROFS);
  expect(readdirSync(cwd)).toEqual([]);
});

it('lays roots over each other, later over earlier, and writes to the folder', () => {
  const [lower, upper] = [folderWith('name', 'lower'), folderWith('name', 'upper')];
  const options = ['--root', lower, '--root', upper];
  expect(box('cat /name', options).stdout).toBe('upper');
  expect(box('put /new', options, { input: 'x' }).stderr).toBe('');
  expect(readdirSync(upper).sort()).toEqual(['name', 'new']);
});

it('says which files vanish with the in-memory root', () => {
  expect(box('put /etc/notes', [], { input: 'x' }).stderr).toMatch(/now gone: \/etc\/notes; use --save/);
  expect(box('put /tmp/notes', [], { input: 'x' }).stderr).toMatch(/now gone: \/tmp\/notes; use --save/);
});

it('keeps them with --save', () => {
  const options = ['--save', join(scratchFolder(), 'kept')];
  expect(box('put /etc/notes', options, { input: 'x' })).toMatchObject({ status: 0, stderr: '' });
  expect(box('cat /etc/notes', options).stdout).toBe('x');
});
