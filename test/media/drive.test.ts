import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createSystem, O_RDONLY } from '../../src/index.js';
import { scratchFolder } from '../support/cli.js';
import { describeOnPosix, describeWithMedia, releaseImages } from '../support/needs.js';
import { makeFileSystem } from './make-file-system.js';
import { noise, readMedia, sample } from './support.js';

const floppy = (text, size = 1024) => Buffer.from(text.padEnd(size));

async function driveOf(files, words, readOnly) {
  const folder = scratchFolder();
  const at = (name) => join(folder, name);
  for (const [name, bytes] of Object.entries(files)) writeFileSync(at(name), bytes);
  const warnings = [];
  const devices = [{ guest: '/dev/fd0', host: words.map(at), readOnly }];
  const system = await createSystem({
    devices,
    deterministic: true,
    onWarning: (text) => warnings.push(text),
  });
  onTestFinished(() => system.close());
  const shell = (script) => system.run('sh', { args: ['-c', script] });
  const label = async () => (await shell('cat /dev/rinstall')).stdout.trim();
  return { system, at, warnings, shell, label };
}

describe('a drive with a list', () => {
  const FILES = { 'disk9.img': floppy('nine'), 'disk10.img': floppy('ten', 2048), README: 'text' };

  it.each([
    ['files', FILES, ['disk9.img', 'disk10.img']],
    ['a folder', FILES, ['.']],
    ['a zip file', { zip: zipSync({ ...FILES, README: Buffer.from('text') }) }, ['zip']],
  ])('goes through the floppies of %s, and round again', async (_, files, words) => {
    const { system, label } = await driveOf(files, words, true);
    expect(await label()).toBe('nine');
    expect([system.nextFloppy(), await label()]).toEqual([expect.stringContaining('disk10.img'), 'ten']);
    system.nextFloppy('/dev/rfd096ds15');
    expect(await label()).toBe('nine');
  });

  it('writes each in its turn', async () => {
    const { system, shell, at } = await driveOf(FILES, ['.']);
    await shell('echo first >/dev/fd0');
    system.nextFloppy();
    await shell('echo second >/dev/fd0');
    expect(['disk9.img', 'disk10.img'].map((name) => readFileSync(at(name), 'latin1').trim())).toEqual([
      'first',
      'second',
    ]);
  });

  it('changes under a program that keeps it open', async () => {
    const { system } = await driveOf(FILES, ['.']);
    const process = system.process();
    const { value: descriptor } = await process.open('/dev/rfd0', O_RDONLY);
    system.nextFloppy();
    expect((await process.read(descriptor, 4096)).value).toHaveLength(2048);
  });

  it('keeps a floppy that is mounted, and mounts the next afterwards', async () => {
    const images = { a: makeFileSystem({ name: 'a' }).image, b: makeFileSystem({ name: 'b' }).image };
    const { system, shell } = await driveOf(images, ['a', 'b']);
    const process = system.process();
    await process.mount('/dev/fd0', '/tmp', 0);
    expect(() => system.nextFloppy()).toThrow('a is mounted');
    await process.umount('/dev/fd0');
    system.nextFloppy();
    await process.mount('/dev/fd0', '/tmp', 0);
    expect((await shell('cat /tmp/name')).stdout).toBe('b');
  });

  it('refuses at the start a list with a wrong name, and later a drive with none', async () => {
    await expect(driveOf(FILES, ['disk9.img', 'typo'])).rejects.toThrow(
      'typo for writing: there is no such file',
    );
    await expect(driveOf(FILES, [])).rejects.toThrow('an array of one or more');
    const { system } = await driveOf(FILES, ['disk9.img']);
    expect(() => system.nextFloppy()).toThrow('no drive has a list');
    expect(() => system.nextFloppy('/dev/fd0')).toThrow('/dev/fd0 has no list');
  });
});

describeOnPosix('a file that is replaced', () => {
  it.each([true, false])('is seen at the next open, with readOnly: %s', async (readOnly) => {
    const { at, label } = await driveOf({ disk: floppy('old'), other: floppy('moved') }, ['disk'], readOnly);
    expect(await label()).toBe('old');
    renameSync(at('other'), at('disk'));
    expect(await label()).toBe('moved');
    const longer = `${'copied'.padEnd(3000)}end`;
    writeFileSync(at('disk'), longer);
    expect(await label()).toBe(longer);
  });

  it('is unpacked anew', async () => {
    const { at, label } = await driveOf({ disk: gzipSync(floppy('old')) }, ['disk'], true);
    writeFileSync(at('disk'), sample('disk1.img.xz'));
    expect(await label()).toContain('first floppy');
  });

  it('is seen by mount, and not while it is mounted', async () => {
    const images = { disk: makeFileSystem({ name: 'a' }).image, b: makeFileSystem({ name: 'b' }).image };
    const { system, shell, at } = await driveOf(images, ['disk']);
    const process = system.process();
    await process.mount('/dev/fd0', '/tmp', 0);
    renameSync(at('b'), at('disk'));
    expect((await shell('cat /dev/fd0 >/dev/null; cat /tmp/name')).stdout).toBe('a');
    await process.umount('/dev/fd0');
    await process.mount('/dev/fd0', '/tmp', 0);
    expect((await shell('cat /tmp/name')).stdout).toBe('b');
  });

  it('leaves the drive empty while it is missing, or wrapped in a drive that writes', async () => {
    const { system, at, warnings, label } = await driveOf({ disk: floppy('old') }, ['disk']);
    const open = async () => (await system.process().open('/dev/fd0', O_RDONLY)).errno;
    rmSync(at('disk'));
    expect(await open()).toBe('ENXIO');
    writeFileSync(at('disk'), gzipSync(floppy('packed')));
    expect(await open()).toBe('ENXIO');
    expect(warnings).toEqual([expect.stringContaining('no such file'), expect.stringContaining('add :ro')]);
    writeFileSync(at('disk'), floppy('back'));
    expect(await label()).toBe('back');
  });
});

describeWithMedia("SCO's backup and restore", () => {
  it('take a file system over three floppies and back', async () => {
    const folder = scratchFolder();
    const [volumes, old, copy] = ['volumes', 'old', 'copy'].map((name) => join(folder, name));
    const files = { first: noise(400_000), second: noise(400_000, 2) };
    writeFileSync(old, makeFileSystem(files, { blocks: 1000 }).image);
    writeFileSync(copy, makeFileSystem({}, { blocks: 1000 }).image);
    mkdirSync(volumes);
    for (const name of 'abc') writeFileSync(join(volumes, name), Buffer.alloc(360 * 1024));
    const devices = Object.entries({ fd0: volumes, old, copy }).map(([name, host]) => ({
      guest: `/dev/${name}`,
      host,
    }));
    const system = await createSystem({ roots: [releaseImages('sco-286-2.3.2d')], devices });
    onTestFinished(() => system.close());

    async function feed(line, prompt, answersFirst = []) {
      const terminal = system.terminal();
      const [program, ...args] = line.split(' ');
      const ended = system.run(program, { args, terminal });
      for (const question of answersFirst) await terminal.waitFor(question).then(() => terminal.type('\n'));
      for (const count of [1, 2]) {
        await terminal.waitFor(new RegExp(`(${prompt}[^]*){${count}}`));
        system.nextFloppy();
        terminal.type('\n');
      }
      await ended;
      system.nextFloppy();
    }
    await feed('backup 0kf 360 /dev/rfd0 /dev/rold', 'insert new volume');
    await feed('restore rf /dev/rfd0 /dev/rcopy', 'mount volume', ['Last chance']);
    expect(readMedia(readFileSync(copy))).toMatchObject({ files, problems: [] });
  });
});
