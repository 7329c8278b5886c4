import { execFileSync, execSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { writableDeviceDisk } from '../../src/media/device-disk.js';
import { searchDisk } from '../../src/media/disk-search.js';
import { mediumOf, readExactly } from '../../src/media/medium.js';
import { imagesInFile } from '../../src/media/piles/find-images.js';
import { scratchFolder, xtool } from '../support/cli.js';
import { describeWithCommand } from '../support/needs.js';
import { makeTar } from './make-archives.js';
import { makeFileSystem, makeHardDisk } from './make-file-system.js';
import { makeQcow2, makeVdi, makeVhd, makeVmdk, VIRTUAL_DISKS } from './make-virtual-disks.js';
import { memoryDisk, noise, randomNumbers, readWrapped, unwrapped } from './support.js';

const FILES = { first: noise(20_000), last: noise(60_000, 2) };
const { image } = makeFileSystem(FILES, { blocks: 200 });
const whole = (disk) => Buffer.from(readExactly(disk, 0, disk.size));

describe.each(Object.entries(VIRTUAL_DISKS))('a %s disk', (name, make) => {
  const file = make(image);

  it('gives the same sectors, and cannot be written', async () => {
    const { disk, problems } = await unwrapped(file);
    expect([whole(disk).equals(image), problems]).toEqual([true, []]);
    expect(() => writableDeviceDisk({ name: 'a', disk: memoryDisk(file) })).toThrow('add :ro');
  });

  it('is read on demand', async () => {
    let bytesRead = 0;
    const read = (position, target) => ((bytesRead += target.length), mediumOf(file).read(position, target));
    const [{ disk }] = await imagesInFile({ name: 'a', disk: { size: file.length, read } }, {});
    readExactly(disk, 30_000, 100);
    expect(bytesRead).toBeLessThan(file.length / 2);
  });

  it('opens inside other wrappers, and has divisions', async () => {
    const bytes = gzipSync(make(makeHardDisk([{ divisions: [image, makeFileSystem({ b: 'b' }).image] }])));
    expect((await readWrapped({ bytes, part: '0' })).files).toEqual(FILES);
  });

  it('never gives wrong bytes for what is cut off', async () => {
    const cut = readWrapped(file.subarray(0, file.length * 0.7));
    const outcome = await cut.then(
      ({ files }) => files,
      ({ message }) => message,
    );
    if (/VHD|qcow2/.test(name)) expect(outcome).toEqual({ first: FILES.first, last: 'EIO' });
    else expect(outcome).toMatch(/cut short/);
  });
});

it('notices a changed byte in a compressed grain', async () => {
  const file = makeVmdk(image, { stream: true });
  file[Math.floor((file.length * 0.7) / 512) * 512 + 100] ^= 0x10;
  expect(await readWrapped(file)).toMatchObject({
    files: { last: 'EIO' },
    problems: [expect.stringContaining('/last')],
  });
});

it('reads a VHD by its last sector when the first is lost', async () => {
  expect((await readWrapped(makeVhd(image).fill(0, 0, 512))).files).toEqual(FILES);
});

it('opens an appliance, which is a tar file of a disk and its description', async () => {
  const disk = makeVmdk(makeHardDisk([{ divisions: [image, image] }]), { stream: true });
  const bytes = makeTar([
    { name: 'xenix.ovf', data: '<Envelope/>' },
    { name: 'xenix-disk1.vmdk', data: disk },
  ]);
  expect((await readWrapped({ bytes, part: '0' })).files).toEqual(FILES);
});

it.each([
  ['a VHD disk that needs its parent', () => makeVhd(image).fill(4, 63, 64)],
  ['a VDI disk that needs its parent', () => makeVdi(image).fill(4, 76, 77)],
  ['a VMDK disk that needs its parent', () => makeVmdk(image, { parent: '1234abcd' })],
  ['a qcow2 disk that needs its parent', () => makeQcow2(image).fill(1, 14, 15)],
  ['an encrypted qcow2 disk', () => makeQcow2(image).fill(2, 35, 36)],
])('names %s, with the command that converts it', async (what, make) => {
  await expect(readWrapped(make())).rejects.toThrow(
    new RegExp(`^a: it is ${what}.*: (qemu-img|VBoxManage) `),
  );
});

it('searches only what was written of a large disk whose tables are lost', async () => {
  const block = 2 ** 20;
  const file = makeVdi(Buffer.concat([Buffer.alloc(100 * block), image]), block);
  file.writeUInt32LE(128 * block, 368);
  file.writeUInt32LE(128, 384);
  const { disk } = await unwrapped(file);
  let bytesRead = 0;
  const read = (position, target) => ((bytesRead += target.length), disk.read(position, target));
  expect(searchDisk({ ...disk, read }, 0, disk.size).finds).toEqual([
    { start: 100 * block, length: image.length },
  ]);
  expect(bytesRead).toBeLessThan(4 * block);
});

it('refuses a disk that claims a size without end', async () => {
  await expect(readWrapped(makeQcow2(image).fill(1, 26, 27))).rejects.toThrow('more than 128 GiB');
});

describeWithCommand('qemu-img')('qemu-img', () => {
  const qemuImg = (cwd, line) => execFileSync('qemu-img', line.split(' '), { cwd, stdio: 'pipe' });
  const random = randomNumbers(5);
  const sparse = Buffer.alloc(37 * 2 ** 20 + 3 * 512);
  for (let count = 0; count < 40; count++)
    sparse.write(noise(random(70_000), count), random(sparse.length), 'latin1');
  sparse.write('the end', sparse.length - 7);

  it.each([
    'vpc',
    'vpc -o force_size=on',
    'vdi',
    'vdi -o static=on',
    'vmdk',
    'vmdk -o zeroed_grain=on',
    'vmdk -o subformat=streamOptimized',
    'qcow2',
    'qcow2 -c',
    'qcow2 -o compat=0.10,cluster_size=512',
    'qcow2 -c -o cluster_size=512',
    'qcow2 -c -o cluster_size=2M',
    'qcow2 -o preallocation=metadata,lazy_refcounts=on',
  ])('writes disks that we read as it does: %s', async (format) => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'raw'), sparse);
    qemuImg(cwd, `convert -f raw -O ${format} raw disk`);
    const { disk, problems } = await unwrapped(readFileSync(join(cwd, 'disk')));
    // A VHD is rounded up to whole cylinders.
    expect([whole(disk).equals(Buffer.concat([sparse], disk.size)), problems]).toEqual([true, []]);
    expect(disk.size).toBe(JSON.parse(qemuImg(cwd, 'info --output=json disk'))['virtual-size']);
  });

  it.each(Object.entries({ ...VIRTUAL_DISKS, VDI: (bytes) => makeVdi(bytes, 2 ** 20) }))(
    'reads our %s disks',
    (_, make) => {
      const cwd = scratchFolder();
      writeFileSync(join(cwd, 'disk'), make(image));
      qemuImg(cwd, 'convert -O raw disk raw');
      expect(readFileSync(join(cwd, 'raw')).equals(image)).toBe(true);
    },
  );

  it.each([
    ['a VHDX disk', 'convert -O vhdx -o block_size=1M raw disk'],
    ['a QED disk', 'convert -O qed raw disk'],
    ['a qcow disk of version 1', 'convert -O qcow raw disk'],
    ['a qcow2 disk with subclusters', 'convert -O qcow2 -o extended_l2=on raw disk'],
    ['a qcow2 disk that needs its parent', 'create -f qcow2 -F raw -b raw disk'],
    [
      'the descriptor of a VMDK disk',
      'convert -O vmdk -o subformat=twoGbMaxExtentSparse raw disk.vmdk',
      'disk.vmdk',
    ],
    [
      'one piece of a VMDK disk',
      'convert -O vmdk -o subformat=twoGbMaxExtentSparse raw disk.vmdk',
      'disk-s001.vmdk',
    ],
  ])('converts %s by the command that we give', (what, line, file = 'disk') => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'raw'), image);
    qemuImg(cwd, line);
    const { status, stderr } = xtool(['ls', file], { cwd });
    expect([status, stderr]).toEqual([2, expect.stringContaining(`it is ${what}`)]);
    execSync(/with: (.*)/.exec(stderr)[1], { cwd });
    expect(readFileSync(join(cwd, 'raw.img')).equals(image)).toBe(true);
  });
});
