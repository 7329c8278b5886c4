import { describe, expect, it } from 'vitest';
import { openMedia } from '../../src/media/open-media.js';
import { inodeAt, LAYOUTS, makeFileSystem, makeHardDisk } from './make-file-system.js';
import { makeRescueMap, noise, readMedia, readWrapped, rescued } from './support.js';
import { makeTar } from './make-archives.js';
import { zipSync } from 'fflate';

const checked = (...images) => rescued({ thorough: true }, ...images);
const salvaged = (...images) => rescued({ salvage: true }, ...images);
const zeroed = (bytes, sector, count = 1) => Buffer.from(bytes).fill(0, sector * 512, (sector + count) * 512);
const dropped = (bytes, sector, count = 1) =>
  Buffer.concat([bytes.subarray(0, sector * 512), bytes.subarray((sector + count) * 512)]);
const saying = (...texts) => texts.map((text) => expect.stringContaining(text));

const directory = { mode: 0o40755 };
const ROOT = { kernel: noise(60_000) };
const USER = { notes: 'notes' };
const [root, user] = [ROOT, USER].map((files) => makeFileSystem(files, { blocks: 100 }).image);
const divided = (more) => makeHardDisk([{ divisions: [root, Buffer.alloc(20 * 1024), user], ...more }]);
/** Sectors of that disk. */
const [DIVISION_TABLE, BAD_TRACK_TABLE, ROOT_AT, USER_AT] = [59, 61, 204, 444];

describe('the search', () => {
  describe.each([{}, { badTrack: 15 }, { badTrack: 12 }])('%j', (more) => {
    it.each([0, DIVISION_TABLE])('lists and opens the file systems when sector %i is lost', (sector) => {
      const bytes = zeroed(divided(more), sector);
      expect(() => readMedia(bytes)).toThrow(/table is lost.*2 file systems.*\n +a@204 .*100 KiB\n +a@444 /);
      expect(readMedia({ bytes, part: `${ROOT_AT}` })).toMatchObject({ files: ROOT, problems: [] });
      expect(readMedia({ bytes, part: `${USER_AT}` }).files).toEqual(USER);
    });
  });

  it.each(Object.entries(LAYOUTS))('opens the only one, at an odd sector: %s', (_, layout) => {
    const bytes = Buffer.concat([Buffer.from(noise(37 * 512)), makeFileSystem(USER, { layout }).image]);
    for (const disk of [bytes, zeroed(bytes, 37 + layout.superAt / 512, layout.cached / 50)]) {
      const { files, problems } = readMedia(disk);
      expect([files, problems[0]]).toEqual([USER, expect.stringContaining('1 file system: a@37')]);
    }
  });

  it('goes by a super-block whose root is lost, but not by a mere copy of one', () => {
    const { image } = makeFileSystem(USER);
    const bytes = Buffer.concat([Buffer.alloc(8192), image.subarray(0, 2048), Buffer.alloc(8192), image]);
    bytes.fill(0, 18_432 + inodeAt(2), 18_432 + inodeAt(3));
    expect(salvaged(bytes).files).toEqual(USER);
  });

  it('searches a partition that has lost its table beside one that has not', () => {
    const bytes = makeHardDisk([user, { divisions: [root] }]);
    const lost = zeroed(bytes, bytes.readUInt32LE(470) + 42);
    expect(() => readMedia(lost)).toThrow(/a@1 +partition 1.*\n +a@\d+ +found at sector/);
  });

  it('keeps the number of a division that a dropped sector has moved', () => {
    const bytes = dropped(divided(), USER_AT - 5);
    expect(readMedia({ bytes, part: '2' })).toMatchObject({ files: USER, problems: [] });
    expect(readMedia({ bytes, part: '0' }).problems).toEqual(saying('starts 1 sector early'));
  });

  it('says when bad tracks cannot be read from their spares', () => {
    const disk = divided({ badTrack: 15 });
    for (const [bytes, part] of [
      [zeroed(disk, BAD_TRACK_TABLE), '0'],
      [dropped(disk, 5), `${ROOT_AT - 1}`],
      [dropped(disk, 150), '0'],
    ])
      expect(readMedia({ bytes, part }).problems[0]).toContain('no bad track was read');
  });

  it('tells a disk that holds an archive from an archive that holds a disk', () => {
    const tar = makeTar([
      { name: 'inner', data: user },
      { name: 'b', data: 'b' },
    ]);
    const disk = zeroed(makeHardDisk([makeFileSystem({ tar }).image]), 0);
    expect(() => readMedia(disk)).toThrow(/a@17 .*\n.*within another, so perhaps a file/);
    const first = makeTar([{ name: 'a', data: 'a' }]).subarray(0, 1024);
    expect(Object.keys(readMedia(zeroed(Buffer.concat([first, tar]), 0)).files)).toEqual(['b', 'inner']);
  });

  it('reads a large disk once, in bounded steps, and says how far it has got', () => {
    const [size, start] = [256 << 20, (200 << 20) + 512];
    let [total, largest] = [0, 0];
    const read = (position, target) => {
      [total, largest] = [total + target.length, Math.max(largest, target.length)];
      target.fill(0);
      const [from, to] = [Math.max(position, start), Math.min(position + target.length, start + user.length)];
      if (from < to) target.set(user.subarray(from - start, to - start), from - position);
      return target.length;
    };
    const shares = [];
    const searching = (_, done, whole) => shares.push(done / whole);
    const tree = openMedia([{ name: 'big', disk: { size, read } }], () => {}, { searching });
    expect([...tree.children().keys()]).toEqual(['notes']);
    expect([total < 1.01 * size, largest]).toEqual([true, 1 << 20]);
    expect([shares.length, shares.at(-1) > 0.99]).toEqual([256, true]);
  });
});

describe('lost+found', () => {
  const TEXTS = { 'usr/ann/ledger': noise(3000), 'usr/loose': 'loose', top: 'top' };
  const sample = () => makeFileSystem({ usr: directory, 'usr/ann': directory, ...TEXTS });

  it('takes what a zeroed directory held, and keeps the names further down', () => {
    const { image, placed } = sample();
    const bytes = zeroed(image, 2 * placed.usr.blocks[0]);
    expect(readMedia(bytes).problems).toEqual(saying('/usr: its first sector is lost'));
    expect(checked(bytes).problems[1]).toMatch(/no directory reaches 3 files.*--salvage/);
    expect(salvaged(bytes).files).toEqual({
      top: 'top',
      [`lost+found/${placed['usr/ann'].ino}/ledger`]: TEXTS['usr/ann/ledger'],
      [`lost+found/${placed['usr/loose'].ino}`]: 'loose',
    });
  });

  it.each(['', 'usr'])('is not needed for a directory that has only lost its inode: /%s', (path) => {
    const { image, placed } = sample();
    image.fill(0, inodeAt(placed[path].ino), inodeAt(placed[path].ino + 1));
    expect(checked(image).problems.at(-1)).toContain('--salvage');
    expect(salvaged(image).files).toEqual(TEXTS);
  });

  it('finds the files of a floppy whose first sectors are gone', () => {
    const filler = Object.fromEntries([1, 2, 3, 4, 5, 6].map((name) => [name, 'gone']));
    const { image } = makeFileSystem({ ...filler, usr: directory, 'usr/kept': 'kept' });
    expect(salvaged(zeroed(image, 0, 5)).files).toEqual({ 'usr/kept': 'kept' });
  });

  it('hides no file, of this volume or another', () => {
    const lose = (data) => {
      const { image, placed } = makeFileSystem({
        lost: data,
        'lost+found': directory,
        'lost+found/1.3': 'by fsck',
      });
      return image.fill(0, placed[''].blocks[0] * 1024 + 32, placed[''].blocks[0] * 1024 + 34);
    };
    expect(salvaged(lose('first'), lose('second')).files).toEqual({
      'lost+found/1.3': 'by fsck',
      'lost+found/1.3+': 'first',
      'lost+found/2.3': 'second',
    });
  });

  it('is not made for a sound file system', () => {
    const { nodes, problems } = salvaged(sample().image);
    expect([nodes['lost+found'], problems]).toEqual([undefined, []]);
  });
});

it.each([1, 2, 17])('puts back what follows %i dropped sectors, and names the files in doubt', (count) => {
  const files = {
    before: noise(15_000),
    hit: noise(30_000, 2),
    d: directory,
    'd/small': 'small',
    after: noise(20_000, 3),
  };
  const { image, placed } = makeFileSystem(files);
  const { nodes, files: texts, problems } = checked(dropped(image, 2 * placed.hit.blocks[15], count));
  expect(texts).toMatchObject({ before: files.before, 'd/small': 'small', after: files.after });
  expect(problems[0]).toContain(`the dump lacks ${count} sector`);
  expect(['hit', 'after'].map((name) => nodes[name].isIntact())).toEqual([false, true]);
});

it.each(Object.entries(LAYOUTS).filter(([name]) => name !== 'System V, 512 bytes'))(
  'takes a super-block with no magic number as sound: %s',
  (_, layout) => {
    const { image } = makeFileSystem(ROOT, { layout });
    image.fill(0, layout.superAt + layout.magicAt, layout.superAt + layout.magicAt + 8);
    expect(checked(image)).toMatchObject({ files: ROOT, problems: [] });
    expect(checked(makeHardDisk([image]))).toMatchObject({ files: ROOT, problems: [] });
    expect(checked(image.fill(0xe5, layout.superAt, layout.superAt + 512)).problems).toEqual(
      saying('super-block is damaged'),
    );
  },
);

describe("ddrescue's map", () => {
  const { image, placed } = makeFileSystem({
    hit: noise(3000),
    zeros: `a${'\0'.repeat(900)}`,
    whole: 'whole',
  });
  const sector = 2 * placed.hit.blocks[1];
  const FILES = { hit: 'EIO', zeros: `a${'\0'.repeat(900)}`, whole: 'whole' };

  it.each(['-', '*', '/', '?'])('tells a sector marked %s from zeros', (status) => {
    const { files, problems } = readMedia(
      zeroed(image, sector),
      makeRescueMap(image.length, [sector], status),
    );
    expect([files, problems]).toEqual([FILES, ['a: /hit: a sector is unreadable']]);
  });

  it('counts from the start of the disk, and lets the search pass unread sectors', () => {
    const disk = makeHardDisk([{ divisions: [image] }]);
    const map = makeRescueMap(disk.length, [0, ROOT_AT - 1, ROOT_AT + sector]);
    expect(readMedia(disk, map).files).toEqual(FILES);
  });

  it('lets a tar archive go on past an unread track', () => {
    const tar = makeTar(['a', 'b', 'c'].map((name) => ({ name, data: name })));
    const { files, problems } = readMedia(zeroed(tar, 2, 2), makeRescueMap(tar.length, [2, 3]));
    expect([files, problems]).toEqual([{ a: 'a', c: 'c' }, saying('a file after /a is lost')]);
  });

  it('is found beside its image in a pile', async () => {
    const map = makeRescueMap(image.length, [sector]);
    const pile = zipSync({ 'one.img': image, 'one.map': map, 'two.img': user, 'other.log': map });
    const { files, problems } = await readWrapped(pile);
    expect([files, problems]).toEqual([
      { ...FILES, ...USER },
      saying('other.log): a map from ddrescue, not used', '/hit'),
    ]);
  });

  it.each([
    [[makeRescueMap(512, [])], 'give it just after its image'],
    [[image, makeRescueMap(2 * image.length, [])], 'b: not the map of a'],
    [[image, Buffer.from('0 +\n0x200 0x200 +\n0 0x200 -\n')], 'line 3 is out of order'],
    [[image, Buffer.from('0 +\n0 512 +\n512 5x2 -\n')], 'line 3 is not a position, a size and a status'],
  ])('is refused when it does not fit (%#)', (files, message) => {
    expect(() => readMedia(...files)).toThrow(message);
  });
});
