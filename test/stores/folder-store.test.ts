import fs from 'node:fs';
import { describe, expect, it } from 'vitest';
import { S_IFCHR, S_IFREG } from '../../src/abi/file-modes.js';
import { fromByteString } from '../../src/base/bytes.js';
import { toErrno } from '../../src/platform/node/files-errors.js';
import { onWindows } from '../support/needs.js';
import { spyingFiles } from './spying-files.js';
import {
  contents,
  create,
  errnoOf,
  find,
  folderStore,
  folderWith,
  link,
  mkdir,
  move,
  names,
  newContext,
  newFile,
  read,
  rmdir,
  textOf,
  unlink,
  using,
  write,
} from './support.js';

const LONG = 'a-rather-long-name.txt';
const ALIAS = 'a-rat~83hw.txt';

describe('long names', () => {
  it('open as typed and by an alias, which is the same in every release', () => {
    const path = folderWith();
    fs.writeFileSync(`${path}/${LONG}`, 'text');
    expect(names(folderStore(path).root)).toEqual([ALIAS]);
    const store = folderStore(path);
    expect(read(store, ALIAS)).toBe('text');
    expect(find(store, LONG)).toBe(find(store, ALIAS));
  });

  it('get aliases of their own, even where a real file has the first choice', () => {
    const path = folderWith();
    const hostNames = [
      ALIAS,
      LONG,
      ...Array.from({ length: 300 }, (_, at) => `a-rather-long-name-${at}.txt`),
    ];
    for (const name of hostNames) fs.writeFileSync(`${path}/${name}`, name);
    const listed = contents(folderStore(path).root);
    expect(new Set(Object.values(listed))).toEqual(new Set(hostNames));
    expect(Object.keys(listed).filter((name) => name.length !== 14)).toEqual([]);
    expect(listed[ALIAS]).toBe(ALIAS);
  });

  it.each([LONG, ALIAS])('stay on the host when the file is replaced as %s', (name) => {
    const path = folderWith();
    fs.writeFileSync(`${path}/${LONG}`, 'old');
    const store = folderStore(path);
    write(store, 'new', 'new');
    unlink(store, name);
    move(store, 'new', name);
    expect([fs.readdirSync(path), read(store, LONG)]).toEqual([[LONG], 'new']);
  });

  it('move with their file or directory', () => {
    const path = folderWith('to', 'a-long-directory-name');
    fs.writeFileSync(`${path}/${LONG}`, '');
    const store = folderStore(path);
    for (const name of [LONG, 'a-long-directory-name']) move(store, name, `to/${name}`);
    expect(fs.readdirSync(`${path}/to`).sort()).toEqual(['a-long-directory-name', LONG]);
  });
});

describe('what the host is not to hold', () => {
  it('shows host files as their given owner’s', () => {
    const store = folderStore(folderWith('d'), { owner: { uid: 201, gid: 50 } });
    expect(find(store, 'd').attributes()).toMatchObject({ uid: 201, gid: 50 });
  });

  it('keeps owners, devices and a mode that shuts xrun out of a directory off the host', () => {
    const path = folderWith('d');
    const store = folderStore(path);
    create(store, 'tty', newFile(S_IFCHR | 0o666));
    create(store, 'f', newFile(S_IFREG)).change({ uid: 77 });
    find(store, 'd').change({ mode: 0 });
    const [directory, file] = fs.readdirSync(path).map((name) => fs.statSync(`${path}/${name}`));
    expect(fs.readdirSync(path)).toEqual(['d', 'f']);
    const modes = onWindows ? [0o666, 0o444] : [0o500, 0];
    expect([directory.mode & 0o7777, file.mode & 0o7777, file.uid]).toEqual([...modes, directory.uid]);
  });

  it('forgets the guest’s mode when someone else sets another', () => {
    const path = folderWith();
    const file = create(folderStore(path), 'f', newFile(S_IFREG | 0o4755));
    fs.chmodSync(`${path}/f`, 0o555);
    expect(file.attributes().mode).toBe(S_IFREG | 0o555);
  });

  it('shifts times both ways', () => {
    const path = folderWith();
    const timeShift = { toGuest: (time) => time - 1000, toHost: (time) => time + 1000 };
    const file = create(folderStore(path, {}, newContext({ timeShift })), 'f');
    file.change({ mtime: 5000 });
    expect([file.attributes().mtime, fs.statSync(`${path}/f`).mtimeMs]).toEqual([5000, 6_000_000]);
  });
});

describe('directories', () => {
  it('stay whole on the host at each step of mv', () => {
    const path = folderWith('a/d', 'b');
    const store = folderStore(path);
    write(store, 'a/d/f', 'text');
    link(store, 'a/d', 'b/e');
    expect(contents(folderStore(path).root)).toEqual({ a: { d: { f: 'text' } }, b: {} });
    unlink(store, 'a/d');
    expect(contents(folderStore(path).root)).toEqual({ a: {}, b: { e: { f: 'text' } } });
  });

  it('are not removed with files in them, and get their dots back', () => {
    const store = folderStore(folderWith('d'));
    write(store, 'd/f', 'text');
    expect(errnoOf(() => rmdir(store, 'd'))).toBe('EEXIST');
    expect([read(store, 'd/./f'), find(store, 'd/..') === store.root]).toEqual(['text', true]);
  });
});

describe('beside another command', () => {
  it('sees its writes, new files and removals at once', () => {
    const path = folderWith();
    const [one, other] = [folderStore(path), folderStore(path)];
    using(write(one, 'f', 'old'), 'read', (file) => {
      expect([textOf(file), names(one.root)]).toEqual(['old', ['f']]);
      write(other, 'f', 'newer');
      move(other, 'f', 'g');
      expect([textOf(file), names(one.root), find(one, 'f')]).toEqual(['newer', ['g'], undefined]);
    });
  });

  it('keeps a new file under the name of one that it still has open', () => {
    const path = folderWith();
    const [one, other] = [folderStore(path), folderStore(path)];
    using(write(one, 'f', 'old'), 'read', (file) => {
      unlink(other, 'f');
      write(other, 'f', 'new');
      expect(textOf(file)).toBe('old');
    });
    expect([fs.readdirSync(path), read(one, 'f')]).toEqual([['f'], 'new']);
  });

  it('appends after its appends', () => {
    const path = folderWith();
    const files = [create(folderStore(path), 'log'), find(folderStore(path), 'log')];
    for (const file of files) file.retain('write');
    expect([0, 1, 0].map((who) => files[who].append(fromByteString(`${who}`)))).toEqual([1, 2, 3]);
    expect(textOf(files[0])).toBe('010');
  });

  it('gives ENOENT for what was removed underneath', () => {
    const path = folderWith('d');
    const store = folderStore(path);
    const [directory, file] = [find(store, 'd'), create(store, 'd/f')];
    fs.rmSync(`${path}/d`, { recursive: true });
    const errors = [() => file.retain('read'), () => directory.create('g', newFile())].map(errnoOf);
    expect([errors, file.attributes().links, names(directory)]).toEqual([['ENOENT', 'ENOENT'], 0, []]);
  });
});

describe('cost', () => {
  it('is one host call for a read or a write', () => {
    const spy = spyingFiles();
    const file = create(folderStore(folderWith(), { files: spy.files }), 'f');
    file.retain('write');
    spy.calls.length = 0;
    file.write(0, new Uint8Array(512));
    file.read(0, new Uint8Array(512));
    expect(spy.calls).toEqual(['file.write', 'file.read']);
  });

  it('grows in step with a directory that is filled, read and emptied', () => {
    const hostCalls = (count) => {
      const spy = spyingFiles();
      const store = folderStore(folderWith(), { files: spy.files });
      const directory = mkdir(store, 'd');
      for (let at = 0; at < count; at++) {
        create(store, `d/${at}`);
        expect(directory.attributes().size).toBe((at + 3) * 16);
      }
      directory.retain('read');
      for (let at = 0; at < count; at++) directory.unlink(directory.entries()[at + 2].name);
      return spy.calls.length;
    };
    expect(hostCalls(500)).toBeLessThan(hostCalls(50) * 11);
  });

  it('includes a flush, at sync, of files that are closed by then', () => {
    const spy = spyingFiles();
    const store = folderStore(folderWith(), { files: spy.files });
    write(store, 'f', 'text');
    store.sync();
    store.sync();
    expect(spy.calls.filter((call) => call.includes('sync'))).toEqual(['syncDirectory', 'file.sync']);
  });
});

it.each([
  ['EACCES', 'EACCES'],
  ['ENOSPC', 'ENOSPC'],
  ['EDQUOT', 'ENOSPC'],
  ['EROFS', 'EROFS'],
  ['EMFILE', 'ENFILE'],
  ['ENOTEMPTY', 'EEXIST'],
  ['ETIMEDOUT', 'EIO'],
])('turns the host’s %s into %s', (code, name) => {
  expect(toErrno(Object.assign(new Error(), { code })).name).toBe(name);
});

it('refuses a path that is no folder, by name', () => {
  const path = `${folderWith()}/missing`;
  expect(() => folderStore(path)).toThrow(`${path} is not a folder`);
});
