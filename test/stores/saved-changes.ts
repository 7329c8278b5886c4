import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { S_IFCHR, S_IFREG } from '../../src/abi/file-modes.js';
import {
  contents,
  create,
  find,
  folderWith,
  link,
  mkdir,
  move,
  newFile,
  NOW,
  pathOf,
  rmdir,
  savedStore,
  tree,
  unlink,
  write,
} from './support.js';

export const lower = [
  tree({ bin: { ed: 'editor', sh: 'shell' }, etc: { motd: 'hello' }, empty: {}, usr: {} }),
];

/** The steps that made samples/save-1. */
export const CHANGES = [
  (store) => write(store, '/etc/motd', 'j'),
  (store) => unlink(store, '/bin/ed'),
  (store) => find(store, '/bin/sh').change({ mode: 0o4711, uid: 3, mtime: 1234 }),
  (store) => mkdir(store, '/usr/me'),
  (store) => write(store, '/usr/me/caf\xe9', 'coffee'),
  (store) => link(store, '/usr/me/caf\xe9', '/again'),
  (store) => move(store, '/bin', '/usr/bin'),
  (store) => rmdir(store, '/empty'),
  (store) => create(store, '/etc/tty', newFile(S_IFCHR | 0o620, { gid: 5, rdev: 0x301 })),
];

export function expectAllChanges(store) {
  expect(find(store, '/etc/tty').attributes()).toMatchObject({ mode: S_IFCHR | 0o620, gid: 5, rdev: 0x301 });
  unlink(store, '/etc/tty');
  expect(contents(store.root)).toEqual({
    again: 'coffee',
    etc: { motd: 'jello' },
    usr: { bin: { sh: 'shell' }, me: { 'caf\xe9': 'coffee' } },
  });
  expect(find(store, '/usr/bin/sh').attributes()).toMatchObject({
    mode: S_IFREG | 0o4711,
    uid: 3,
    mtime: 1234,
  });
  expect(find(store, '/again').attributes()).toMatchObject({ links: 2, mtime: NOW });
  expect([pathOf(find(store, '/usr/bin')), store.root.attributes().links]).toEqual(['/usr/bin', 4]);
}

export function savedChanges() {
  const path = `${folderWith()}/new`;
  const store = savedStore(path, lower);
  for (const change of CHANGES) change(store);
  store.close();
  return path;
}

/** A copy of a folder that the first release saved. */
export function releasedFolder() {
  const path = folderWith();
  fs.cpSync(fileURLToPath(new URL('samples/save-1', import.meta.url)), path, { recursive: true });
  return path;
}
