import { describe, expect, it } from 'vitest';
import { EIO, ENOSPC, EUCLEAN, EXDEV } from '../../src/abi/errno.js';
import { mountFileSystem } from '../../src/media/xenix-fs/mount.js';
import { cleanFlagAt, faultsIn, inodeAt, LAYOUTS, makeFileSystem } from './make-file-system.js';
import { memoryDisk, noise, randomNumbers, readMedia, textOf } from './support.js';

const NOW = 600_000_000;
const PLAIN = { mode: 0o100644, uid: 1, gid: 2, rdev: 0 };
const mount = (image, readOnly = false) =>
  mountFileSystem(memoryDisk(image), { dev: 7, readOnly, clock: { now: () => NOW * 1000 } });

function errorOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  return undefined;
}

it('refuses what is no file system, and one that was not unmounted, even to read', () => {
  expect(errorOf(() => mount(Buffer.alloc(50_000)))).toBe(EUCLEAN);
  const { image } = makeFileSystem({});
  const store = mount(image);
  expect([false, true].map((readOnly) => errorOf(() => mount(image, readOnly)))).toEqual([EUCLEAN, EUCLEAN]);
  store.close();
  expect(image[cleanFlagAt()]).toBe(0o106);
});

it("has the image's own inode numbers, and writes nothing when read-only", () => {
  const { image, placed } = makeFileSystem({ a: 'one', b: 'two' });
  const before = Buffer.from(image);
  const store = mount(image, true);
  const file = store.root.lookup('b');
  expect([file.dev, file.ino, textOf(file, 9), store.usage().name]).toEqual([
    7,
    placed.b.ino,
    'two',
    'label',
  ]);
  store.sync();
  store.close();
  expect(image.equals(before)).toBe(true);
});

it('keeps directories, devices, links and times', () => {
  const { image } = makeFileSystem({});
  const store = mount(image);
  const directory = store.root.create('a-name-that-is-too-long', { ...PLAIN, mode: 0o40755 });
  directory.link('.', directory);
  directory.link('..', store.root);
  directory
    .create('tty', { ...PLAIN, mode: 0o20600, rdev: 0x0502 })
    .change({ mode: 0o4711, uid: 9, mtime: 5 });
  expect(store.root.lookup('a-name-that-is-cut')).toBe(directory);
  expect(errorOf(() => directory.link('other', mount(makeFileSystem({}).image).root))).toBe(EXDEV);
  store.close();
  expect(faultsIn(image)).toEqual([]);
  const expected = { mode: 0o24711, uid: 9, gid: 2, rdev: 0x0502, mtime: 5, ctime: NOW };
  expect(readMedia(image).nodes['a-name-that-is/tty'].attributes).toMatchObject(expected);
});

it('keeps an unlinked file until it is released, or the file system is closed', () => {
  const { image } = makeFileSystem({ a: noise(3000), b: 'b' });
  const store = mount(image);
  const [a, b] = ['a', 'b'].map((name) => store.root.lookup(name));
  const { freeBlocks } = store.usage();
  for (const file of [a, b]) file.retain('read');
  for (const name of ['a', 'b']) store.root.unlink(name);
  expect([textOf(a, 3000), store.usage().freeBlocks]).toEqual([noise(3000), freeBlocks]);
  a.release();
  expect(store.usage().freeBlocks).toBe(freeBlocks + 6);
  store.close();
  expect(faultsIn(image)).toEqual([]);
});

it('runs out of inodes and of blocks, and gets them all back', () => {
  const { image } = makeFileSystem({}, { inodes: 256 });
  const store = mount(image);
  for (let round = 0; round < 2; round++) {
    for (let count = 0; count < 254; count++) store.root.create(`f${count}`, PLAIN);
    expect(errorOf(() => store.root.create('more', PLAIN))).toBe(ENOSPC);
    const file = store.root.lookup('f0');
    const written = file.write(0, Buffer.alloc(400_000, 1));
    expect([written, errorOf(() => file.write(written, Buffer.of(1)))]).toEqual([335 * 1024, ENOSPC]);
    expect(store.usage()).toMatchObject({ freeBlocks: 0, freeInodes: 0 });
    for (let count = 0; count < 254; count++) store.root.unlink(`f${count}`);
  }
  store.close();
  expect(faultsIn(image)).toEqual([]);
});

it('gives EIO for a bad block number', () => {
  const { image, placed } = makeFileSystem({ a: 'a' });
  image.writeUIntLE(1, inodeAt(placed.a.ino) + 12, 3);
  const file = mount(image).root.lookup('a');
  expect([textOf(file, 1), errorOf(() => file.write(0, Buffer.of(1)))]).toEqual(['EIO', EIO]);
});

describe.each(Object.entries(LAYOUTS))('random work on a small disk: %s', (_, layout) => {
  it.each([1, 2, 3])('agrees with a model and leaves it consistent, seed %i', (seed) => {
    const random = randomNumbers(seed);
    const { image } = makeFileSystem({}, { layout, blocks: (120 * 1024) / layout.blockSize });
    const store = mount(image);
    const model = new Map();
    const source = Buffer.from(noise(90_000));
    const resized = (bytes, size) => Buffer.concat([bytes], size);
    let timesFull = 0;
    for (let step = 0; step < 250; step++) {
      const name = `f${random(9)}`;
      const file = store.root.lookup(name) ?? store.root.create(name, PLAIN);
      const old = model.get(name) ?? Buffer.alloc(0);
      model.set(name, old);
      const position = random([3000, 20_000, 400_000][random(3)]);
      const error = errorOf(() => {
        const action = random(8);
        if (action === 0) {
          store.root.unlink(name);
          model.delete(name);
        } else if (action === 1) {
          file.resize(position);
          model.set(name, Buffer.concat([old, Buffer.alloc(1)], position));
        } else {
          const data = source.subarray(step, step + 1 + random(action === 2 ? 80_000 : 3000));
          const count = file.write(position, data);
          const changed = resized(
            Buffer.concat([old, Buffer.alloc(1)]),
            Math.max(old.length, position + count),
          );
          data.copy(changed, position, 0, count);
          model.set(name, changed);
        }
      });
      expect([undefined, ENOSPC]).toContain(error);
      if (error) timesFull++;
    }
    store.close();
    expect(timesFull).toBeGreaterThan(0);
    expect(faultsIn(image, layout)).toEqual([]);
    const { files } = readMedia(image);
    expect(Object.keys(files)).toEqual([...model.keys()].sort((a, b) => a.localeCompare(b)));
    expect([...model].filter(([name, bytes]) => files[name] !== bytes.toString('latin1'))).toEqual([]);
  });
});
