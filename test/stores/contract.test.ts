import { describe, expect, it } from 'vitest';
import { S_IFCHR, S_IFDIR, S_IFIFO, S_IFNAM, S_IFREG } from '../../src/abi/file-modes.js';
import { fromByteString } from '../../src/base/bytes.js';
import { countsSubdirectories, keepsAccessTimes } from '../support/host-abilities.js';
import { SIMULATED_HOSTS } from './simulated-hosts.js';
import {
  contents,
  create,
  errnoOf,
  find,
  folderStore,
  folderWith,
  link,
  liveEntries,
  memoryStore,
  mkdir,
  move,
  names,
  newFile,
  pathOf,
  read,
  rmdir,
  STORES,
  textOf,
  unlink,
  using,
  write,
} from './support.js';

const onSimulatedHosts = Object.entries(SIMULATED_HOSTS).map(([what, files]) => [
  `folder on a host that ${what}`,
  () => folderStore(folderWith('a', 'b', 'c'), { files }),
]);

describe.each([...Object.entries(STORES), ...onSimulatedHosts])('every store: %s', (kind, makeStore) => {
  const isOnHost = /^(folder|union)/.test(kind);
  const counted = (links) => (isOnHost && !countsSubdirectories ? expect.any(Number) : links);

  it('has a root that is inode 2, and its own "." and ".."', () => {
    const { root } = makeStore();
    expect(root.lookup('.')).toBe(root);
    expect(root.lookup('..')).toBe(root);
    expect(
      root
        .entries()
        .map(({ name }) => name)
        .slice(0, 2),
    ).toEqual(['.', '..']);
    expect([root.dev >> 8, root.ino]).toEqual([1, 2]);
  });

  it('keeps its files when the root loses its dots', () => {
    const store = makeStore();
    write(store, '/f', 'text');
    for (const name of ['..', '.']) store.root.unlink(name);
    expect(read(store, '/f')).toBe('text');
  });

  it('reads back what was written, with zeros in the holes', () => {
    const store = makeStore();
    write(store, '/a/f', 'one');
    write(store, '/a/f', 'two', 9000);
    expect(read(store, '/a/f')).toBe(`one${'\0'.repeat(8997)}two`);
  });

  it('does not bring back the bytes that a resize cut off', () => {
    const file = write(makeStore(), '/f', 'abcdef');
    using(file, 'write', () => [2, 4].forEach((size) => file.resize(size)));
    expect(textOf(file)).toBe('ab\0\0');
  });

  it('cuts a new name to 14 bytes', () => {
    const store = makeStore();
    const file = create(store, '/a/12345678901234567');
    expect(names(find(store, '/a'))).toEqual(['12345678901234']);
    expect(find(store, '/a/12345678901234xyz')).toBe(file);
  });

  it('keeps apart names that are not UTF-8', () => {
    const store = makeStore();
    const files = { '\xc3\xa9': '1', '\xef\x9e\x80': '2', '\x80': '3', '\xfe': '4', '\xff': '5' };
    for (const [name, text] of Object.entries(files)) write(store, `/a/${name}`, text);
    expect(contents(find(store, '/a'))).toEqual(files);
  });

  it('keeps owners, modes and times', () => {
    const file = create(makeStore(), '/f', newFile(S_IFREG | 0o4111, { uid: 7, gid: 8 }));
    expect(file.attributes()).toMatchObject({ mode: S_IFREG | 0o4111, uid: 7, gid: 8, links: 1, size: 0 });
    file.change({ mode: S_IFDIR | 0o2000, uid: 9, atime: 1000, mtime: 2000 });
    expect(file.attributes()).toMatchObject({
      mode: S_IFREG | 0o2000,
      uid: 9,
      gid: 8,
      ...((keepsAccessTimes || !isOnHost) && { atime: 1000 }),
      mtime: 2000,
    });
  });

  it.each([S_IFIFO, S_IFCHR, S_IFNAM])('holds, moves and removes a special file of type %i', (type) => {
    const store = makeStore();
    const file = create(store, '/a/s', newFile(type | 0o600, { rdev: 2 }));
    move(store, '/a/s', '/b/t');
    expect(find(store, '/b/t')).toBe(file);
    expect(file.attributes()).toMatchObject({ mode: type | 0o600, rdev: 2, links: 1 });
    unlink(store, '/b/t');
    expect(contents(store.root)).toEqual({ a: {}, b: {}, c: {} });
  });

  it('makes hard links one file', () => {
    const store = makeStore();
    const file = write(store, '/a/f', 'text');
    link(store, '/a/f', '/b/g');
    expect(find(store, '/b/g')).toBe(file);
    expect(file.attributes().links).toBe(2);
    unlink(store, '/b/g');
    expect([file.attributes().links, textOf(file)]).toEqual([1, 'text']);
  });

  it('keeps an unlinked file, and its number, while it is open', () => {
    const store = makeStore();
    const file = write(store, '/f', 'old');
    const { ino } = file;
    file.retain('write');
    unlink(store, '/f');
    expect(write(store, '/f', 'new').ino).not.toBe(ino);
    file.write(3, fromByteString('er'));
    expect([textOf(file), file.attributes().links, file.ino]).toEqual(['older', 0, ino]);
    file.release();
    expect(read(store, '/f')).toBe('new');
  });

  it('removes a directory whose last file is unlinked but open', () => {
    const store = makeStore();
    mkdir(store, '/a/d');
    using(write(store, '/a/d/f', 'text'), 'read', (file) => {
      unlink(store, '/a/d/f');
      rmdir(store, '/a/d');
      expect([textOf(file), contents(store.root)]).toEqual(['text', { a: {}, b: {}, c: {} }]);
    });
  });

  it('leaves a gap for a removed entry, and fills it with the next', () => {
    const store = makeStore();
    const directory = mkdir(store, '/d');
    const layout = () => directory.entries().map(({ name, ino }) => (ino ? name : '-'));
    for (const name of 'xyz') create(store, `/d/${name}`);
    expect(layout()).toEqual(['.', '..', 'x', 'y', 'z']);
    unlink(store, '/d/y');
    expect(layout()).toEqual(['.', '..', 'x', '-', 'z']);
    expect(directory.attributes().size).toBe(80);
    create(store, '/d/a');
    expect(layout()).toEqual(['.', '..', 'x', 'a', 'z']);
  });

  it('counts links through the steps of mkdir and rmdir', () => {
    const store = makeStore();
    const parent = find(store, '/a');
    const made = parent.create('d', newFile(S_IFDIR | 0o755));
    const links = () => [parent.attributes().links, made.attributes().links];
    expect([liveEntries(made), made.lookup('.'), links()]).toEqual([[], undefined, [counted(2), 1]]);
    made.link('.', made);
    made.link('..', parent);
    expect(links()).toEqual([counted(3), 2]);
    rmdir(store, '/a/d');
    expect(links()).toEqual([2, 0]);
  });

  it('moves a directory to another parent, with whoever is in it', () => {
    const store = makeStore();
    mkdir(store, '/a/d');
    const inner = mkdir(store, '/a/d/inner');
    const file = write(store, '/a/d/inner/f', 'text');
    move(store, '/a/d', '/b/e');
    expect([pathOf(inner), textOf(file)]).toEqual(['/b/e/inner', 'text']);
    expect(contents(store.root)).toEqual({ a: {}, b: { e: { inner: { f: 'text' } } }, c: {} });
    expect(['/a', '/b', '/b/e'].map((path) => find(store, path).attributes().links)).toEqual(
      [2, 3, 3].map(counted),
    );
  });

  it('lets mv take back its link to a directory', () => {
    const store = makeStore();
    write(store, '/a/f', 'text');
    link(store, '/a', '/b/again');
    expect(read(store, '/b/again/f')).toBe('text');
    unlink(store, '/b/again');
    expect(contents(store.root)).toEqual({ a: { f: 'text' }, b: {}, c: {} });
  });

  it('refuses a link to a file of another store', () => {
    expect(errnoOf(() => makeStore().root.link('f', create(memoryStore(), '/f')))).toBe('EXDEV');
  });

  it('reports free space that fits ustat', () => {
    const { freeBlocks, freeInodes } = makeStore().usage();
    expect([freeBlocks > 0, freeBlocks < 2 ** 22, freeInodes > 0, freeInodes < 2 ** 16]).not.toContain(false);
  });
});
