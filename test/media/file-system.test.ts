import { describe, expect, it } from 'vitest';
import { openMedia } from '../../src/media/open-media.js';
import { makeTar } from './make-archives.js';
import { inodeAt, LAYOUTS, makeFileSystem, TIME } from './make-file-system.js';
import { makeImageDisk, makeTeledisk } from './make-wrappers.js';
import { memoryDisk, noise, readMedia, readWrapped } from './support.js';

const directory = { mode: 0o40755 };
const TEXTS = { 'bin/big': noise(30_000), 'bin/small': 'small', 'etc/motd': noise(1500, 2) };
const sample = () => makeFileSystem({ bin: directory, etc: directory, 'etc/sub': directory, ...TEXTS });

describe.each(Object.entries(LAYOUTS))('a file system: %s', (_, layout) => {
  it('gives owners, modes, times, links and devices', () => {
    const files = {
      su: { data: 'su', mode: 0o106711, uid: 3, gid: 4 },
      'fourteen-bytes': { linkTo: 'su' },
      tty: { mode: 0o20622, rdev: 0x0305 },
      semaphore: { mode: 0o50600, rdev: 1 },
    };
    const { nodes, problems } = readMedia(makeFileSystem(files, { layout }).image);
    const times = { atime: TIME + 1, mtime: TIME, ctime: TIME + 2 };
    expect(nodes.su.attributes).toEqual({
      mode: 0o106711,
      links: 2,
      uid: 3,
      gid: 4,
      rdev: 0,
      size: 2,
      ...times,
    });
    expect(nodes['fourteen-bytes']).toBe(nodes.su);
    expect([nodes.tty.attributes.rdev, nodes.semaphore.attributes.rdev]).toEqual([0x0305, 1]);
    expect(problems).toEqual([]);
  });

  it('reads through holes and double indirect blocks', () => {
    const data = noise(20_000) + '\0'.repeat(300_000) + noise(3000, 2);
    expect(readMedia(makeFileSystem({ data }, { layout }).image).files).toEqual({ data });
  });
});

it('reads through triple indirect blocks', () => {
  const data = `${'\0'.repeat(8_500_000)}end`;
  const { image } = makeFileSystem({ data }, { layout: LAYOUTS['XENIX 3, 512 bytes'] });
  expect(readMedia(image).files.data === data).toBe(true);
});

it('opens a large disk without reading it', () => {
  const { image } = sample();
  image.writeUInt32LE(500_000, 1026);
  const small = memoryDisk(image);
  let bytesRead = 0;
  const read = (position, target) => ((bytesRead += target.length), small.read(position, target));
  const root = openMedia([{ name: 'big', disk: { size: 512_000_000, read } }], expect.unreachable);
  expect([...root.children().keys()]).toEqual(['bin', 'etc']);
  expect(bytesRead).toBeLessThan(16_000);
});

it('tells a file system made over an archive from an archive that holds one', () => {
  const { image } = sample();
  expect(Object.keys(readMedia(makeTar([{ name: 'inner', data: image }])).files)).toEqual(['inner']);
  image.set(makeTar([{ name: 'stale', data: 'x' }]).subarray(0, 1024));
  expect(readMedia(image).files).toEqual(TEXTS);
});

it('takes a padded dump, and a short one that has all the files', () => {
  const { image } = sample();
  for (const dump of [Buffer.concat([image, Buffer.alloc(777, 0xf6)]), image.subarray(0, 60_001)]) {
    expect(readMedia(dump)).toMatchObject({ files: TEXTS, problems: [] });
  }
});

it("believes the files of a floppy that has a smaller one's super-block", () => {
  const { image, placed } = makeFileSystem({ first: noise(9000), bin: directory, 'bin/sh': 'sh' });
  image.writeUInt32LE(placed.first.blocks[3], 1026);
  expect(readMedia(image)).toMatchObject({ files: { first: noise(9000), 'bin/sh': 'sh' }, problems: [] });
});

describe('damage costs only the files it touches', () => {
  const entryAt = (placed, path, slot) => placed[path].blocks[0] * 1024 + slot * 16;
  const withoutSmall = { 'bin/big': TEXTS['bin/big'], 'etc/motd': TEXTS['etc/motd'] };
  const bigLost = { ...TEXTS, 'bin/big': 'EIO' };

  it.each([
    [
      'a bad block number',
      (image, placed) => image.writeUIntLE(99_999, inodeAt(placed['bin/big'].ino) + 15, 3),
      bigLost,
      '/bin/big: bad block number 99999',
    ],
    [
      'an indirect block that points at itself',
      (image, placed) => {
        const block = placed['bin/big'].blocks[10] - 1;
        image.writeUInt32LE(block, block * 1024);
      },
      bigLost,
      'is used twice',
    ],
    [
      'a bad inode number',
      (image, placed) => image.writeUInt16LE(9999, entryAt(placed, 'bin', 3)),
      withoutSmall,
      '/bin/small: bad inode number 9999',
    ],
    [
      'a directory loop',
      (image, placed) => image.writeUInt16LE(2, entryAt(placed, 'bin', 3)),
      withoutSmall,
      '/bin/small: a directory loop',
    ],
    [
      'a stray entry for a directory that is read later',
      (image, placed) => image.writeUInt16LE(placed['etc/sub'].ino, entryAt(placed, 'bin', 3)),
      withoutSmall,
      '/bin/small: a directory loop',
    ],
    [
      'a name that climbs',
      (image, placed) => image.write('../\x1b[2J', entryAt(placed, 'bin', 3) + 2),
      withoutSmall,
      '/bin/../\\033[2J: not a possible name',
    ],
    ['a wiped super-block', (image) => image.fill(0, 1024, 2048), TEXTS, 'super-block is damaged'],
  ])('%s', (_, spoil, expected, problem) => {
    const { image, placed } = sample();
    spoil(image, placed);
    const { files, nodes, problems } = readMedia(image);
    expect(files).toEqual(expected);
    expect(nodes).toHaveProperty(['etc/sub']);
    expect(problems).toEqual([expect.stringContaining(problem)]);
  });

  it('a dump that is cut short', () => {
    const { image, placed } = sample();
    const { files, problems } = readMedia(image.subarray(0, placed['etc/motd'].blocks[1] * 1024 + 100));
    expect(files).toEqual({ ...TEXTS, 'etc/motd': 'EIO' });
    expect(problems).toEqual(['a: /etc/motd: the image ends before the file does']);
  });

  it.each(['error', 'no data', 'absent'])('a sector that the imaging program marked as %s', async (flaw) => {
    const { image, placed } = sample();
    const flaws = { [placed['bin/big'].blocks[4] * 2]: flaw, 700: flaw };
    for (const wrapped of [makeImageDisk(image, flaws), makeTeledisk(image, { flaws })]) {
      const { files, nodes, problems } = await readWrapped(wrapped);
      expect(files).toEqual(bigLost);
      expect(nodes['bin/big'].read(0, new Uint8Array(4096))).toBe(4096);
      expect(problems).toEqual(['a: /bin/big: a sector is unreadable']);
    }
  });
});

it('stops at the limit on depth', () => {
  const paths = Array.from({ length: 105 }, (_, depth) => `${'d/'.repeat(depth)}d`);
  const { image } = makeFileSystem(Object.fromEntries(paths.map((path) => [path, directory])), {
    inodes: 128,
  });
  const { nodes, problems } = readMedia(image);
  expect(Object.keys(nodes)).toHaveLength(100);
  expect(problems).toEqual([expect.stringContaining('more than 100 directories deep')]);
});
