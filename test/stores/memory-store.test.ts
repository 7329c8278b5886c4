import { describe, expect, it } from 'vitest';
import { S_IFDIR } from '../../src/abi/file-modes.js';
import { MAX_FILE_SIZE } from '../../src/abi/limits.js';
import {
  contents,
  create,
  errnoOf,
  find,
  memoryStore,
  mkdir,
  move,
  names,
  newContext,
  newFile,
  NOW,
  pathOf,
  read,
  rmdir,
  tree,
  unlink,
  using,
  write,
} from './support.js';

describe('limits', () => {
  it('writes what fits, then gives ENOSPC until space is freed', () => {
    const store = memoryStore({ quotaBytes: 5000 });
    const file = create(store, '/f');
    file.retain('write');
    expect(file.write(0, new Uint8Array(6000))).toBe(5000);
    expect(errnoOf(() => file.write(5000, new Uint8Array(1)))).toBe('ENOSPC');
    expect(file.write(10, new Uint8Array(100))).toBe(100);
    unlink(store, '/f');
    expect(store.usage().freeBlocks).toBe(0);
    file.release();
    expect(write(store, '/g', 'x'.repeat(6000)).attributes().size).toBe(5000);
  });

  it('charges nothing for a hole', () => {
    const store = memoryStore({ quotaBytes: 4096 });
    expect(write(store, '/f', 'x', MAX_FILE_SIZE - 1).attributes().size).toBe(MAX_FILE_SIZE);
  });

  it('gives ENOSPC past maxInodes, until a file is removed', () => {
    const store = memoryStore({ maxInodes: 1 });
    mkdir(store, '/d');
    expect(errnoOf(() => create(store, '/f'))).toBe('ENOSPC');
    rmdir(store, '/d');
    expect(errnoOf(() => create(store, '/f'))).toBe('no error');
  });

  it('bounds what takes memory but little quota: scattered bytes and hard links', () => {
    const store = memoryStore({ quotaBytes: 10_240, maxInodes: 1 });
    const file = create(store, '/f');
    const scatter = () => {
      for (let page = 0; page < 100; page++) write(store, '/f', 'x', page * 4096);
    };
    const linkOften = () => {
      for (let count = 0; count < 60_000; count++) store.root.link(`${count}`, file);
    };
    expect([scatter, linkOften].map(errnoOf)).toEqual(['ENOSPC', 'ENOSPC']);
  });

  it('refuses every change when read-only', () => {
    const store = memoryStore({ readOnly: true, lower: [tree({ f: 'text' })] });
    const changes = [
      () => create(store, '/g'),
      () => write(store, '/f', 'x'),
      () => unlink(store, '/f'),
      () => find(store, '/f').change({ uid: 1 }),
    ];
    expect(changes.map(errnoOf)).toEqual(changes.map(() => 'EROFS'));
  });
});

describe('trees below', () => {
  it('lays later over earlier, merging directories', () => {
    const lower = [
      tree({ d: { a: '1', b: '1' }, x: {}, y: '1' }),
      tree({ d: { b: '2' }, x: '2', y: { z: '2' } }),
    ];
    expect(contents(memoryStore({ lower }).root)).toEqual({ d: { a: '1', b: '2' }, x: '2', y: { z: '2' } });
  });

  it('keeps hard links through a write, which leaves the tree alone', () => {
    const shared = tree('text', { links: 2 });
    const lower = [tree({ a: shared, d: { b: shared } })];
    const store = memoryStore({ lower });
    expect(write(store, '/a', 'n').attributes()).toMatchObject({ links: 2, mtime: NOW });
    expect([read(store, '/d/b'), read(memoryStore({ lower }), '/a')]).toEqual(['next', 'text']);
  });

  it('copies only the page that is written', () => {
    const store = memoryStore({ quotaBytes: 4096, lower: [tree({ f: 'a'.repeat(20_000) })] });
    write(store, '/f', 'b', 10_000);
    expect(read(store, '/f')).toBe(`${'a'.repeat(10_000)}b${'a'.repeat(9999)}`);
  });

  it('hides for good the tail that a resize cut off', () => {
    const store = memoryStore({ lower: [tree({ f: 'abcdef' })] });
    using(find(store, '/f'), 'write', (file) => [1, 3].forEach((size) => file.resize(size)));
    expect(read(store, '/f')).toBe('a\0\0');
  });

  it('reads no directory that is not asked for', () => {
    const untouched = { ...tree({}), children: () => expect.unreachable() };
    const store = memoryStore({ lower: [tree({ untouched, f: 'text' })] });
    expect([names(store.root), store.unsavedPaths()]).toEqual([['f', 'untouched'], []]);
  });

  it('cuts long names, and loses none that then clash', () => {
    const store = memoryStore({
      lower: [tree({ 'a-very-long-name-1.c': '1', 'a-very-long-name-2.c': '2' })],
    });
    const [cut, alias] = names(store.root);
    expect([cut, alias]).toEqual(['a-very-long-na', expect.stringMatching(/^a-very-~\w{4}\.c$/)]);
    const paths = [cut, 'a-very-long-name-1.c', alias, 'a-very-long-name-2.c'];
    expect(paths.map((path) => read(store, path))).toEqual(['1', '1', '2', '2']);
  });
});

it('lists what was made, changed or removed since it was saved', () => {
  const store = memoryStore({ lower: [tree({ d: { gone: '', changed: '', same: 'x' } })] });
  write(store, '/before', 'x');
  store.markSaved();
  unlink(store, '/d/gone');
  write(store, '/d/changed', 'x');
  read(store, '/d/same');
  mkdir(store, '/new');
  write(store, '/passing', 'x');
  move(store, '/passing', '/new/f');
  expect(store.unsavedPaths()).toEqual(['/d/changed', '/d/gone', '/new', '/new/f']);
});

describe('numbers', () => {
  it('tells 140,000 files apart, and keeps directories where pwd and mv can find them', () => {
    const store = memoryStore();
    const pairs = new Set();
    for (let index = 0; index < 140_000; index++) {
      const { dev, ino } = store.root.create(`f${index}`, newFile());
      if (ino > 1 && ino <= 0xffff && dev >> 8 === 1) pairs.add(dev * 0x10000 + ino);
    }
    expect(pairs.size).toBe(140_000);
    const directory = mkdir(store, '/d');
    expect([directory.dev, pathOf(directory)]).toEqual([store.root.dev, '/d']);
  });

  it('reuses the numbers of removed files', () => {
    const store = memoryStore();
    const numbers = new Set();
    for (let index = 0; index < 1000; index++) {
      numbers.add(create(store, '/f', newFile(index % 2 ? undefined : S_IFDIR)).ino);
      unlink(store, '/f');
    }
    expect(numbers.size).toBe(2);
  });

  it('gives each store its own device', () => {
    const context = newContext();
    expect(memoryStore({}, context).root.dev).not.toBe(memoryStore({}, context).root.dev);
  });
});
