import { createHash } from 'node:crypto';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { projectPath, scratchFolder, startXrun, xrun } from '../support/cli.js';
import { describeWithMedia } from '../support/needs.js';
import { makeTar } from './make-archives.js';
import { faultsIn, inodeAt, makeFileSystem, makeHardDisk } from './make-file-system.js';
import { makeTeledisk } from './make-wrappers.js';
import { floppiesOf, noise, readMedia } from './support.js';

it('runs a program that is split over two wrapped floppies, and names a missing one', () => {
  const cwd = scratchFolder();
  const program = readFileSync(projectPath('fixtures/toolchain/calls.x3'));
  const volume = (number, data) =>
    makeTar([{ name: 'bin/calls', mode: 0o755, data, extent: [number, 2, program.length] }]);
  writeFileSync(join(cwd, 'one'), gzipSync(volume(1, program.subarray(0, 1024))));
  writeFileSync(join(cwd, 'two'), makeTeledisk(volume(2, program.subarray(1024))));
  const run = (...images) =>
    xrun([...images.flatMap((image) => ['--root', image]), '--cwd', '/tmp', '/bin/calls'], { cwd });
  expect(run('two', 'one')).toMatchObject({ status: 0, stderr: '' });
  const { status, stderr } = run('one');
  expect([status > 0, stderr]).toEqual([true, expect.stringContaining('/bin/calls: a volume is missing')]);
});

describeWithMedia('from the ten ibm-1.0 floppies, with nothing unpacked', () => {
  const roots = () => floppiesOf('ibm-1.0').flatMap((image) => ['--root', image]);
  const shell = (cwd, options, script) =>
    xrun([...roots(), ...options, '/bin/sh', '-c', `PATH=/bin:/usr/bin:/etc; export PATH\n${script}`], {
      cwd,
    });
  const FSCK_PHASES =
    /^\s*\/dev\/disk \(NO WRITE\)\s+(\*\* Phase \d[^\n]*\n){5}\d+ files \d+ blocks \d+ free\s+$/;

  it('cc builds a program, --save keeps it, and no image changes', () => {
    const cwd = scratchFolder();
    const digests = () =>
      floppiesOf('ibm-1.0').map((image) => createHash('sha1').update(readFileSync(image)).digest('hex'));
    const before = digests();
    writeFileSync(join(cwd, 'answer.c'), 'main() { printf("%d\\n", 6 * 7); return 0; }\n');
    expect(
      shell(cwd, ['--save', 'kept'], 'cc -o /usr/answer answer.c && /usr/answer && rm /bin/yes').stdout,
    ).toBe('42\n');
    expect(shell(cwd, ['--save', 'kept'], '/usr/answer; test -f /bin/yes || echo gone').stdout).toBe(
      '42\ngone\n',
    );
    expect(shell(cwd, [], 'test -f /usr/answer || echo absent').stdout).toBe('absent\n');
    expect(digests()).toEqual(before);
  });

  it('a file system from mkfs, filled, emptied and refilled, passes fsck', () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'disk'), Buffer.alloc(1200 * 1024, 0xf6));
    writeFileSync(join(cwd, 'large'), noise(400_000));
    const run = (script) => shell(cwd, ['--device', '/dev/disk=disk'], script);
    const filled = run(`mkfs /dev/disk 1200; mount /dev/disk /mnt; mkdir /mnt/a /mnt/a/b
      cp large /mnt/a/1; cp large /mnt/a/b/2; cp /bin/* /mnt/a/b; df /dev/disk; umount /dev/disk`);
    expect(filled.stdout).toMatch(/ 0 blocks/);
    expect(run('fsck -n /dev/disk 2>&1').stdout).toMatch(FSCK_PHASES);
    run(`mount /dev/disk /mnt; rm -r /mnt/a; mkdir /mnt/c; cp large /lib/* /mnt/c
      mv /mnt/c /mnt/d; ln /mnt/d/large /mnt/link; mknod /mnt/tty c 3 1; umount /dev/disk`);
    expect(run('fsck -n /dev/disk 2>&1').stdout).toMatch(FSCK_PHASES);
    const image = readFileSync(join(cwd, 'disk'));
    expect([readMedia(image).files.link === noise(400_000), faultsIn(image)]).toEqual([true, []]);

    image.writeUInt16LE(9, inodeAt(2) + 2);
    writeFileSync(join(cwd, 'disk'), image);
    expect(run('fsck -n /dev/disk 2>&1').stdout).toContain('LINK COUNT');
  });

  it('mount gives EXDEV, EBUSY, EROFS and EUCLEAN, on a division of a hard disk', () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'disk'), makeHardDisk([{ divisions: [makeFileSystem({ a: 'a' }).image] }]));
    writeFileSync(join(cwd, 'copy'), Buffer.alloc(360 * 1024));
    const { stderr } = shell(
      cwd,
      ['--device', '/dev/disk=disk@0', '--device', '/dev/copy=copy', '--trace=mount,umount,creat'],
      `mount /dev/disk /mnt; ln /mnt/a /tmp/a; (cd /mnt; umount /dev/disk); dd if=/dev/rdisk of=/dev/rcopy
       umount /dev/disk; mount /dev/disk /mnt -r; cp /bin/yes /mnt; umount /dev/disk; mount /dev/copy /mnt`,
    );
    expect(stderr).toMatch(/different file system.*EBUSY.*EROFS.*EUCLEAN/s);
  });

  it('a damaged file is named and fails the run, and the others read', () => {
    const cwd = scratchFolder();
    const { image, placed } = makeFileSystem({ bad: 'bad', good: 'good' });
    image.writeUIntLE(70_000, inodeAt(placed.bad.ino) + 12, 3);
    writeFileSync(join(cwd, 'image'), image);
    const { status, stdout, stderr } = shell(cwd, ['--mount', 'image:/mnt'], 'cat /mnt/bad; cat /mnt/good');
    expect([status > 0, stdout, stderr]).toEqual([
      true,
      'good',
      expect.stringContaining('/bad: bad block number'),
    ]);
  });

  it("what the real tar splits over a device's volumes, we join", async () => {
    const cwd = scratchFolder();
    const at = (name) => join(cwd, name);
    writeFileSync(at('floppy'), Buffer.alloc(250 * 1024, 0xf6));
    writeFileSync(at('large'), noise(400_000));
    const tar = ['/bin/tar', 'cfbk', '/dev/rfloppy', '2', '250', 'large'];
    const { child, written, ended } = startXrun([...roots(), '--device', '/dev/floppy=floppy', ...tar], {
      cwd,
    });
    await expect.poll(() => written.stderr, { timeout: 60_000 }).toContain('insert new volume');
    copyFileSync(at('floppy'), at('first'));
    child.stdin.end('\n');
    await ended;
    const { files, problems } = readMedia(readFileSync(at('floppy')), readFileSync(at('first')));
    expect([files.large === noise(400_000), problems]).toEqual([true, []]);
  });
});
