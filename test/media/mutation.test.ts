import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { Errno } from '../../src/abi/errno.js';
import { InputError } from '../../src/base/input-error.js';
import { isHeader } from '../../src/media/archives/tar-header.js';
import { describeMedia } from '../../src/media/describe.js';
import { openMedia } from '../../src/media/open-media.js';
import { imagesInFile } from '../../src/media/piles/find-images.js';
import { walk } from '../../src/media/walk.js';
import { mountFileSystem } from '../../src/media/xenix-fs/mount.js';
import { CPIO_FORMATS, makeCpio, makeTar, paxHeader, sealTarHeader, sparseMembers } from './make-archives.js';
import { LAYOUTS, makeFileSystem, makeHardDisk } from './make-file-system.js';
import { VIRTUAL_DISKS } from './make-virtual-disks.js';
import { makeCompress, makeImageDisk, makeTeledisk, sealSevenZip } from './make-wrappers.js';
import { makeRescueMap, memoryDisk, noise, randomNumbers, sample } from './support.js';

const CASES = Number(process.env.XRUN_MUTATIONS ?? 2000);
/** Work is counted, not timed. The images are small, so that more than this is a runaway. */
const MAX_READS = 20_000;
const MAX_UNPACKED = 8 << 20;

const FILES = {
  bin: { mode: 0o40755 },
  'bin/sub': { mode: 0o40755 },
  'bin/big': `${'x'.repeat(1500)}${'\0'.repeat(300_000)}end`,
  'bin/again': { linkTo: 'bin/big' },
  tty: { mode: 0o20600, rdev: 5 },
};
const fileSystem = (layout) => makeFileSystem(FILES, { layout, blocks: 20, inodes: 16 }).image;
const tar = makeTar([
  { name: 'd/split', data: 'one', extent: [1, 2, 6] },
  { name: 'd/link', linkTo: 'd/split' },
  { name: 'packed', data: makeCompress(Buffer.from(noise(300))), compressed: true },
  { name: 'd/split', data: 'two', extent: [2, 2, 6] },
]);
const cpioMembers = [
  { name: 'd', mode: 0o40755 },
  { name: 'd/a', data: 'abc', ino: 9, links: 2 },
  { name: 'b', data: 'abc', ino: 9, links: 2 },
];

/** Mostly near bytes that mean something, and with the values that sit on boundaries. */
function mutate(original, meaningful, random) {
  const bytes = Buffer.from(original);
  for (let count = 1 + random(4); count > 0; count--) {
    const at = Math.min(
      bytes.length - 1,
      meaningful[random(meaningful.length)] + (random(3) ? 0 : random(4)),
    );
    const kind = random(10);
    if (kind < 3) bytes[at] ^= 1 << random(8);
    else if (kind < 5) bytes[at] = random(256);
    else if (kind < 8) bytes[at] = [0, 1, 2, random(24), 0x2f, 0x30 + random(8), 0x7f, 0x80, 0xff][random(9)];
    else if (kind < 9)
      bytes.fill([0, 0x37, 0xff][random(3)], at, Math.min(bytes.length, at + 1 + random(12)));
    else bytes.copy(bytes, meaningful[random(meaningful.length)], at, at + 1 + random(64));
  }
  return random(10) === 0 ? bytes.subarray(0, random(bytes.length)) : bytes;
}

function meteredDisk(bytes) {
  const disk = memoryDisk(bytes);
  let reads = 0;
  const read = (position, target) => {
    if (++reads > MAX_READS) throw new Error('too many reads');
    return disk.read(position, target);
  };
  return { ...disk, read };
}

function unless(kind, action) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof kind)) throw error;
  }
}

const buffer = new Uint8Array(2048);

async function readEverything(bytes, report, index, before = []) {
  const sources = await imagesInFile({ name: 'a', disk: meteredDisk(bytes) }, { report, note: report });
  const rescue = [{}, { thorough: true }, { salvage: true }][index % 3];
  sources.unshift(...before);
  if (index % 8 === 0) describeMedia(sources, report, rescue);
  for (const { path, node } of walk(openMedia(sources, report, rescue))) {
    if (/(^|\/)\.{0,2}(\/|$)|\0/.test(path)) throw new Error(`unsafe path ${path}`);
    const { size } = node.attributes;
    if (!(size >= 0 && size < 2 ** 31)) throw new Error(`impossible size ${size}`);
    // A virtual disk takes no memory, whatever its size.
    const isHeld = !sources[0].disk.unwrittenBytes;
    if (isHeld && node.pieces().some(({ medium }) => medium?.size > MAX_UNPACKED))
      throw new Error('too much memory');
    node.isIntact();
    for (const at of [0, Math.max(0, size - 100)]) unless(Errno, () => node.read(at, buffer));
  }
}

function useMounted(bytes, report) {
  const attempt = (action) => unless(Errno, action);
  let worked = false;
  attempt(() => {
    const store = mountFileSystem(meteredDisk(bytes), { dev: 1, readOnly: false, clock: { now: () => 0 } });
    attempt(() =>
      store.root.create('new', { mode: 0o100644, uid: 0, gid: 0, rdev: 0 }).write(11_000, buffer),
    );
    attempt(() => {
      const bin = store.root.lookup('bin');
      const big = bin?.lookup('big');
      big?.read(299_000, buffer);
      big?.resize(700);
      for (const name of ['big', 'again', 'sub']) bin?.unlink(name);
      worked = true;
    });
    store.close();
  });
  if (!worked) report('refused');
}

/** A header with a wrong sum is skipped, so most cases get a right one. */
function withTarSums(bytes, report, index) {
  for (const at of [0, 1024, 1536, 2560]) {
    if (index % 4 > 0 && at + 512 <= bytes.length) sealTarHeader(bytes.subarray(at, at + 512));
  }
  return readEverything(bytes, report, index);
}

/** For archives of any shape: the headers are where the original has them. */
const withSumsAt = (original) => (bytes, report, index) => {
  for (let at = 0; index % 4 > 0 && at + 512 <= bytes.length; at += 512)
    if (isHeader(original.subarray(at, at + 512))) sealTarHeader(bytes.subarray(at, at + 512));
  return readEverything(bytes, report, index);
};

/** For an original that is damaged already: what it always says does not count. */
const apartFrom = (usual, use) => (bytes, report, index) =>
  use(bytes, (problem) => usual.test(problem) || report(problem), index);

const withSevenZipSums = (bytes, report, index) =>
  readEverything(index % 4 > 0 && bytes.length > 32 ? sealSevenZip(bytes) : bytes, report, index);

const oldLayout = LAYOUTS['XENIX 3, 512 bytes'];
const emptyFileSystem = makeFileSystem({}, { blocks: 5, inodes: 16 }).image;
const withoutTable = (sector) =>
  makeHardDisk([{ divisions: [fileSystem()], badTrack: 13 }]).fill(0, sector * 512, (sector + 1) * 512);
const withDrop = (image) => Buffer.concat([image.subarray(0, 7 * 512), image.subarray(8 * 512)]);
const sparseTar = Buffer.concat([
  ...Object.values(sparseMembers()),
  paxHeader([['path', 'a/long/name']]),
  tar,
]);
const joinedTar = Buffer.concat([tar, makeTar([{ name: 'd', data: 'file' }]), tar]);
const mapped = fileSystem();
const rescueMap = makeRescueMap(mapped.length, [30, 32, 33, 38]);
const asMap = (bytes, report, index) =>
  readEverything(bytes, report, index, [{ name: 'image', disk: memoryDisk(mapped) }]);

it.each([
  ['file system', [fileSystem(), fileSystem(oldLayout)]],
  ['mounted file system', [fileSystem(), fileSystem(oldLayout)], useMounted],
  [
    'hard disk',
    [false, true].map((old) =>
      makeHardDisk([{ divisions: [emptyFileSystem], old, badTrack: 13 }]).fill(0, 13 * 8704),
    ),
  ],
  [
    'disk that must be searched',
    [0, 59].map(withoutTable),
    apartFrom(/table is lost or wrong/, readEverything),
  ],
  ['dump that lacks a sector', [withDrop(fileSystem())], apartFrom(/dump lacks/, readEverything)],
  ['map from ddrescue', [rescueMap], asMap],
  ['tar', [tar], withTarSums],
  ['tar of sparse files', [sparseTar], withSumsAt(sparseTar)],
  ['tar with more after its end', [joinedTar], apartFrom(/headers follow/, withSumsAt(joinedTar))],
  ['cpio', CPIO_FORMATS.map((format) => makeCpio(cpioMembers, format))],
  ['gzip', [gzipSync(tar)]],
  ['compress', [makeCompress(tar)]],
  ['zip', [zipSync({ a: tar, b: [makeCpio(cpioMembers), { level: 0 }] }, { mtime: '2000-06-01' })]],
  ['zip64', [sample('pile-64.zip')]],
  ['xz', [sample('disk1.img.xz'), Buffer.concat([sample('disk1.img.xz'), Buffer.alloc(40, 0x1a)])]],
  ['bzip2', [sample('disk1.img.bz2')]],
  ['7z', [sample('pile.7z')], withSevenZipSums],
  [
    'tar file of floppies',
    [makeTar(['disk1.img', 'disk2.img'].map((name) => ({ name, data: tar })))],
    withTarSums,
  ],
  ...Object.entries(VIRTUAL_DISKS).map(([name, make]) => [
    `${name} disk`,
    [make(Buffer.concat([tar], 16_384))],
  ]),
  ['ImageDisk', [makeImageDisk(Buffer.concat([tar], 3 * 4608))]],
  ['Teledisk', [makeTeledisk(Buffer.concat([tar], 3 * 4608))]],
  ['advanced Teledisk', ['lzhuf', 'lzw'].map((packing) => makeTeledisk(tar, { packing }))],
])('a mutated %s is read, reported or refused', async (_, originals, use = readEverything) => {
  const meaningful = originals.map((bytes) =>
    [...bytes.keys()].filter(
      (at) => bytes[at] !== 0 && (bytes[at] !== bytes[at - 1] || bytes[at] !== bytes[at + 1]),
    ),
  );
  const failures = [];
  let noticed = 0;
  for (let index = 0; index < CASES; index++) {
    const random = randomNumbers(index);
    const which = random(originals.length);
    const messages = [];
    try {
      await use(
        mutate(originals[which], meaningful[which], random),
        (problem) => messages.push(problem),
        index,
      );
    } catch (error) {
      if (error instanceof InputError) messages.push(error.message);
      else failures.push(`case ${index}: ${error.stack}`);
    }
    if (/[^\n -~]/.test(messages.join())) failures.push(`case ${index}: a message is not printable`);
    if (messages.length > 0) noticed++;
  }
  expect(failures.slice(0, 3)).toEqual([]);
  // Both outcomes occur, so the cases do reach the parser.
  expect(noticed).toBeGreaterThan(CASES / 20);
  expect(noticed).toBeLessThan(CASES);
});
