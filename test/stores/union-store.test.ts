import fs from 'node:fs';
import { expect, it } from 'vitest';
import { createUnionStore } from '../../src/vfs/stores/union/union-store.js';
import { describeWithSymbolicLinks } from '../support/host-abilities.js';
import {
  contents,
  errnoOf,
  find,
  folderStore,
  folderWith,
  link,
  memoryStore,
  mkdir,
  move,
  names,
  newContext,
  pathOf,
  read,
  rmdir,
  tree,
  unlink,
  write,
} from './support.js';

/** As the root is laid out: a scratch layer under a folder. */
function setUp() {
  const context = newContext();
  const path = folderWith('etc', 'usr/bin');
  fs.writeFileSync(`${path}/etc/both`, 'upper');
  const scratch = memoryStore(
    { lower: [tree({ etc: { both: 'lower', group: 'lower' }, tmp: {} })] },
    context,
  );
  const folder = folderStore(path, {}, context);
  const onHost = () => contents(folderStore(path).root);
  return { store: createUnionStore(context, [scratch, folder]), scratch, folder, path, onHost };
}

it('merges directories, and shows the top layer’s own file', () => {
  const { store, folder } = setUp();
  expect(contents(store.root)).toEqual({ etc: { both: 'upper', group: 'lower' }, tmp: {}, usr: { bin: {} } });
  expect(find(store, '/etc/both')).toBe(find(folder, '/etc/both'));
});

it('is one device', () => {
  const { store } = setUp();
  expect(new Set(['/', '/tmp', '/etc/both', '/etc/group'].map((path) => find(store, path).dev)).size).toBe(1);
});

it('makes a name in the top layer that has the directory', () => {
  const { store, scratch, onHost } = setUp();
  for (const path of ['/etc/new', '/tmp/new']) write(store, path, 'new');
  expect([onHost().etc.new, onHost().tmp, scratch.unsavedPaths()]).toEqual(['new', undefined, ['/tmp/new']]);
});

it('removes a name from every layer', () => {
  const { store } = setUp();
  for (const name of ['both', 'group']) unlink(store, `/etc/${name}`);
  expect(names(find(store, '/etc'))).toEqual([]);
  rmdir(store, '/etc');
  expect(names(store.root)).toEqual(['tmp', 'usr']);
});

it('links across layers in both directions', () => {
  const { store } = setUp();
  link(store, '/etc/group', '/usr/bin/one');
  link(store, '/etc/both', '/tmp/other');
  expect(find(store, '/usr/bin/one')).toBe(find(store, '/etc/group'));
  expect(find(store, '/tmp/other')).toBe(find(store, '/etc/both'));
});

it('puts on the host what is moved out of the scratch layer, and leaves nothing behind', () => {
  const { store, scratch, onHost } = setUp();
  mkdir(store, '/tmp/d');
  mkdir(store, '/tmp/d/e');
  for (const path of ['/tmp/f', '/tmp/d/e/g']) write(store, path, path).change({ mode: 0o751, mtime: 1000 });
  for (const name of 'fd') move(store, `/tmp/${name}`, `/usr/bin/${name}`);
  expect(onHost().usr.bin).toEqual({ f: '/tmp/f', d: { e: { g: '/tmp/d/e/g' } } });
  expect(find(store, '/usr/bin/f').attributes()).toMatchObject({ mode: 0o100751, mtime: 1000 });
  expect([scratch.unsavedPaths(), pathOf(find(store, '/usr/bin/d/e'))]).toEqual([[], '/usr/bin/d/e']);
});

it('keeps the file where it was if the copy does not fit', () => {
  const context = newContext();
  const store = createUnionStore(context, [
    memoryStore({ lower: [tree({ tmp: { f: 'too long' } })] }, context),
    memoryStore({ lower: [tree({ usr: {} })], quotaBytes: 3 }, context),
  ]);
  expect(errnoOf(() => move(store, '/tmp/f', '/usr/f'))).toBe('ENOSPC');
  unlink(store, '/usr/f');
  expect(contents(store.root)).toEqual({ tmp: { f: 'too long' }, usr: {} });
});

it('moves a merged directory whole', () => {
  const { store } = setUp();
  move(store, '/etc', '/usr/etc');
  expect(contents(find(store, '/usr/etc'))).toEqual({ both: 'upper', group: 'lower' });
  expect([pathOf(find(store, '/usr/etc')), names(store.root)]).toEqual(['/usr/etc', ['tmp', 'usr']]);
});

describeWithSymbolicLinks('a host link', () => {
  it('keeps a directory merged when it leads to one part of it', () => {
    const { store, path } = setUp();
    fs.symlinkSync('../etc', `${path}/usr/link`);
    const directory = find(store, '/etc');
    expect(find(store, '/usr/link')).toBe(directory);
    expect(names(directory)).toEqual(['both', 'group']);
  });
});

it('shows what the host gains', () => {
  const { store, path } = setUp();
  expect(names(find(store, '/etc'))).toEqual(['both', 'group']);
  fs.writeFileSync(`${path}/etc/a-rather-long-name`, 'new');
  expect(names(find(store, '/etc')).map((name) => read(store, `/etc/${name}`))).toEqual([
    'new',
    'upper',
    'lower',
  ]);
});
