// 7z, xz, bzip2 and zip64. The files in samples/ were made by those programs, from floppies of our own.
import { execSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { Allowance } from '../../src/media/limits.js';
import { mediumOf } from '../../src/media/medium.js';
import { crc32 } from '../../src/media/wrappers/checksums.js';
import { unwrap } from '../../src/media/wrappers/unwrap.js';
import { scratchFolder } from '../support/cli.js';
import { describeWithCommand } from '../support/needs.js';
import { makeTar } from './make-archives.js';
import { makeFileSystem } from './make-file-system.js';
import { sealSevenZip } from './make-wrappers.js';
import { noise, readWrapped, sample, textOf, unwrapped } from './support.js';

const FIRST = { one: 'first floppy\n'.repeat(40), both: 'earlier\n' };
const PILE = { ...FIRST, two: 'second floppy\n'.repeat(40), both: 'later\n' };
const FILES = { first: noise(150_000), last: noise(150_000, 2) };
const { image } = makeFileSystem(FILES);

describe.each(['xz', 'bz2'])('an .%s file', (suffix) => {
  const file = sample(`disk1.img.${suffix}`);

  it.each([0, 0x1a])('is read, with padding of %i or none', async (byte) => {
    for (const bytes of [file, Buffer.concat([file, Buffer.alloc(77, byte)])])
      expect(await readWrapped(bytes)).toMatchObject({ files: FIRST, problems: [] });
  });

  it('gives all its streams, and says when one is cut', async () => {
    const twice = Buffer.concat([file, file]);
    expect(await unwrapped(twice)).toMatchObject({ disk: { size: 2 * 3584 }, problems: [] });
    expect((await unwrapped(twice.subarray(0, -30))).problems).toEqual([
      expect.stringContaining('cut short'),
    ]);
  });
});

it.each(['pile.7z', 'pile-64.zip'])('%s gives its floppies, and passes over its readme', async (name) => {
  expect(await readWrapped(sample(name))).toMatchObject({ files: PILE, problems: [], notes: [] });
  await expect(readWrapped(sample(name).subarray(0, -40))).rejects.toThrow('cut short');
});

it.each(['disk1.img.xz', 'disk1.img.bz2', 'pile.7z', 'pile-64.zip'])(
  '%s is held to the allowance',
  async (name) => {
    const allowance = new Allowance('a');
    allowance.spendBytes(512 * 2 ** 20 - 3000);
    const file = { name: 'a', medium: mediumOf(sample(name)), wrappers: [] };
    await expect(unwrap(file, allowance, expect.unreachable)).rejects.toThrow('more than 512 MiB');
    // The library is left fit for the next file.
    expect((await readWrapped(sample(name))).files.one).toBe(FIRST.one);
  },
);

it('refuses an xz file by its index, and one whose last stream is small when it reaches the limit', async () => {
  const attempt = async (bytes, room) => {
    const allowance = new Allowance('a');
    allowance.spendBytes(512 * 2 ** 20 - room);
    const file = { name: 'a', medium: mediumOf(bytes), wrappers: [] };
    await expect(unwrap(file, allowance, expect.unreachable)).rejects.toThrow('more than 512 MiB');
  };
  const file = sample('disk1.img.xz');
  await attempt(Buffer.from(file).fill(0xff, 12, 60), 3583);
  await attempt(Buffer.concat([file, file, file]), 5000);
  expect((await readWrapped(file)).files).toEqual(FIRST);
});

describe('a zip member that we cannot unpack', () => {
  function zipWith(name, field, value) {
    const zip = Buffer.from(zipSync({ 'disk1.img': image, [name]: Buffer.from('text') }));
    zip[zip.lastIndexOf('PK\x01\x02') + field] = value;
    return zip;
  }

  it.each([
    ['README.TXT', 10, 6],
    ['ABOUT', 10, 1],
    ['SERIAL', 8, 1],
  ])('is no loss if it is %s', async (...how) => {
    expect(await readWrapped(zipWith(...how))).toMatchObject({ files: FILES, problems: [] });
  });

  it('is named if it may be a floppy', async () => {
    const problems = [expect.stringContaining('disk2.img is packed by zip method 6')];
    expect(await readWrapped(zipWith('disk2.img', 10, 6))).toMatchObject({ files: FILES, problems });
  });
});

describe('a format that we do not read', () => {
  it.each([
    ['Rar!\x1a\x07\x01\0', 'a RAR archive', 'unrar x a'],
    ['vhdxfile', 'a VHDX disk', 'qemu-img convert -O raw a raw.img'],
    ['\xfe\xef\x01\x02', 'a Ghost image', 'ghost32 -clone,mode=restore,src=a,dst=disk.vmdk'],
    ['\x28\xb5\x2f\xfd', 'compressed with Zstandard', 'zstd -dk a'],
  ])('is named, though a file system shows through it: %j', async (opening, what, command) => {
    const file = Buffer.concat([Buffer.from(opening.padEnd(4096, '\0'), 'latin1'), image]);
    await expect(readWrapped(file)).rejects.toThrow(
      `a: it is ${what}, which xrun does not read; convert it with: ${command}`,
    );
    const { problems } = await readWrapped(zipSync({ 'disk1.img': image, other: file }));
    expect(problems).toEqual([expect.stringContaining(`a(other): it is ${what}`)]);
  });

  it.each(['vhdxfile', 'SCP.c', 'my-lh5-notes', 'conectix', 'KDMV', 'BZh9'])(
    'is not a tar file that starts with %s',
    async (name) => {
      expect((await readWrapped(makeTar([{ name, data: 'x' }]))).files).toEqual({ [name]: 'x' });
    },
  );
});

function madeBy(command) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'disk.img'), image);
  writeFileSync(join(cwd, 'readme'), 'text');
  execSync(command, { cwd, stdio: 'pipe' });
  return readFileSync(join(cwd, 'out.x'));
}

async function expectImage(command) {
  const { disk, problems } = await unwrapped(madeBy(command));
  expect([textOf(disk) === image.toString('latin1'), problems]).toEqual([true, []]);
}

async function expectFirstAfterCut(command) {
  const file = madeBy(command);
  const { files, problems } = await readWrapped(file.subarray(0, file.length * 0.85));
  expect([files, problems[0]]).toEqual([
    { first: FILES.first, last: 'EIO' },
    expect.stringContaining('cut short'),
  ]);
}

describeWithCommand('xz')('xz', () => {
  it.each(['-0', '-9e', '--check=crc32', '--check=none', '-T2 --block-size=50000'])(
    'writes files that we read: %s',
    (options) => expectImage(`xz -c ${options} disk.img >out.x`),
  );
  it('loses only what follows a cut', () => expectFirstAfterCut('xz -c disk.img >out.x'));
  it.each(['--check=sha256', '--x86 --lzma2', '--format=lzma'])('writes files that we name: %s', (options) =>
    expect(readWrapped(madeBy(`xz -c ${options} disk.img >out.x`))).rejects.toThrow(
      'convert it with: xz -dk',
    ),
  );
});

describeWithCommand('bzip2')('bzip2', () => {
  it.each(['-1', '-9'])('writes files that we read: %s', (options) =>
    expectImage(`bzip2 -c ${options} disk.img >out.x`),
  );
  it('loses only what follows a cut', () => expectFirstAfterCut('bzip2 -1c disk.img >out.x'));
});

describeWithCommand('7z')('7z', () => {
  const command = (options) => `7z a -t7z ${options} out.x disk.img readme`;
  it.each(['-mx9', '-ms=off', '-m0=lzma', '-m0=ppmd', '-m0=bzip2', '-m0=copy', '-mf=bcj'])(
    'writes files that we read: %s',
    (options) => expectImage(command(options)),
  );
  it.each(['-psecret', '-psecret -mhe', '-m0=deflate64'])('writes files that we name: %s', (options) =>
    expect(readWrapped(madeBy(command(options)))).rejects.toThrow('convert it with: 7z x a'),
  );
  it('writes a checksum that we check, and the files are given all the same', async () => {
    const file = madeBy(command('-m0=copy'));
    file[100_000] ^= 1;
    expect(await readWrapped(file)).toMatchObject({
      files: { last: FILES.last },
      problems: [expect.stringContaining('a(disk.img): the 7z data is damaged')],
    });
  });

  it('writes solid files, where a wrong checksum costs no byte of a later member', async () => {
    const file = madeBy('cp readme a.txt && 7z a -t7z -mhc=off out.x a.txt disk.img');
    const sum = Buffer.alloc(4);
    sum.writeUInt32LE(crc32(image));
    file[file.lastIndexOf(sum)] ^= 1;
    const { disk, problems } = await unwrapped(sealSevenZip(file));
    expect([textOf(disk) === image.toString('latin1'), problems.length]).toEqual([true, 1]);
  });
});

describeWithCommand('zip')('zip', () => {
  it.each([
    'zip -fz out.x disk.img readme',
    'zip - - <disk.img | cat >out.x',
    'zip out.x disk.img && zip -P secret out.x readme',
  ])('writes files that we read: %s', expectImage);
});
