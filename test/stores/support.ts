import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { Volume } from 'memfs';
import { onTestFinished } from 'vitest';
import { isDirectory, S_IFDIR, S_IFREG } from '../../src/abi/file-modes.js';
import { fromByteString, toByteString } from '../../src/base/bytes.js';
import { nodeFiles, volumeFiles } from '../../src/platform/node/files.js';
import { createStoreContext } from '../../src/vfs/stores/context.js';
import { createFolderStore } from '../../src/vfs/stores/host-folder/folder-store.js';
import { createMemoryStore } from '../../src/vfs/stores/memory/memory-store.js';
import { openSavedStore } from '../../src/vfs/stores/saved/saved-store.js';
import { createUnionStore } from '../../src/vfs/stores/union/union-store.js';
import { scratchFolder } from '../support/cli.js';

export const NOW = 500_000_000;

export function newContext(options = {}) {
  const warnings = [];
  const warn = (message) => warnings.push(message);
  return Object.assign(createStoreContext({ clock: { now: () => NOW * 1000 }, warn, ...options }), {
    warnings,
  });
}

function closedAfterTest(store) {
  onTestFinished(() => store.close());
  return store;
}

export const memoryStore = (options = {}, context = newContext()) =>
  createMemoryStore(context, { quotaBytes: 1 << 24, ...options });

export const folderStore = (path, options = {}, context = newContext()) =>
  closedAfterTest(
    createFolderStore(context, {
      files: nodeFiles,
      path,
      readOnly: false,
      owner: { uid: 0, gid: 0 },
      ...options,
    }),
  );

export const savedStore = (path, lower = [], options = {}, context = newContext()) =>
  closedAfterTest(openSavedStore(context, { files: nodeFiles, path, lower, ...options }));

/** A tree from nested objects, in which a string is a file, and so is a node made before, for a hard link. */
export function tree(description, attributes = {}) {
  if (description.attributes) return description;
  const isFile = typeof description === 'string';
  const bytes = fromByteString(isFile ? description : '');
  const children = new Map(
    isFile ? [] : Object.entries(description).map(([name, inner]) => [name, tree(inner)]),
  );
  const mode = isFile ? S_IFREG | 0o644 : S_IFDIR | 0o755;
  const times = { atime: 1, mtime: 2, ctime: 3 };
  return {
    attributes: { mode, links: 1, uid: 0, gid: 0, rdev: 0, size: bytes.length, ...times, ...attributes },
    children: () => children,
    read(position, target) {
      const part = bytes.subarray(position, position + target.length);
      target.set(part);
      return part.length;
    },
  };
}

/** Each makes a store whose root holds the empty directories a, b and c. In a union, only c is in every layer. */
export const STORES = {
  memory: () => memoryStore({ lower: [tree({ a: {}, c: {} }), tree({ b: {}, c: {} })] }),
  folder: () => folderStore(folderWith('a', 'b', 'c')),
  volume: () =>
    folderStore('/v', { files: volumeFiles(Volume.fromJSON({ a: null, b: null, c: null }, '/v')) }),
  saved: () => savedStore(scratchFolder(), [tree({ a: {}, b: {}, c: {} })]),
  union() {
    const context = newContext();
    return createUnionStore(context, [
      memoryStore({ lower: [tree({ c: {} })] }, context),
      folderStore(folderWith('a', 'c'), {}, context),
      memoryStore({ lower: [tree({ b: {}, c: {} })] }, context),
    ]);
  },
};

export function folderWith(...directories) {
  const path = scratchFolder();
  for (const name of directories) mkdirSync(join(path, name), { recursive: true });
  return path;
}

export const newFile = (mode = S_IFREG | 0o644, more = {}) => ({ mode, uid: 0, gid: 0, rdev: 0, ...more });

export function find(store, path) {
  return path.split('/').reduce((file, name) => (name ? file?.lookup(name) : file), store.root);
}

function split(store, path) {
  const slash = path.lastIndexOf('/');
  return [find(store, path.slice(0, slash + 1)), path.slice(slash + 1)];
}

export function using(file, access, use) {
  file.retain(access);
  try {
    return use(file);
  } finally {
    file.release();
  }
}

export function create(store, path, file = newFile()) {
  const [directory, name] = split(store, path);
  return directory.create(name, file);
}

export function write(store, path, text, position = 0) {
  const file = find(store, path) ?? create(store, path);
  using(file, 'write', () => file.write(position, fromByteString(text)));
  return file;
}

export function textOf(file) {
  const bytes = new Uint8Array(file.attributes().size + 1).fill(0xff);
  return using(file, 'read', () => toByteString(bytes.subarray(0, file.read(0, bytes))));
}

export const read = (store, path) => textOf(find(store, path));

export function link(store, existing, path) {
  const [directory, name] = split(store, path);
  directory.link(name, find(store, existing));
}

export function unlink(store, path) {
  const [directory, name] = split(store, path);
  directory.unlink(name);
}

export const liveEntries = (directory) =>
  using(directory, 'read', () => directory.entries().filter(({ ino }) => ino !== 0));

export const names = (directory) =>
  liveEntries(directory)
    .map(({ name }) => name)
    .filter((name) => name !== '.' && name !== '..')
    .sort();

// The next three take the steps that the real programs take.

export function mkdir(store, path) {
  const [parent] = split(store, path);
  const made = create(store, path, newFile(S_IFDIR | 0o755));
  made.link('.', made);
  made.link('..', parent);
  return made;
}

export function rmdir(store, path) {
  for (const name of ['/..', '/.', '']) unlink(store, path + name);
}

export function move(store, from, to) {
  link(store, from, to);
  unlink(store, from);
  const moved = find(store, to);
  if (!isDirectory(moved.attributes().mode)) return;
  moved.unlink('..');
  moved.link('..', split(store, to)[0]);
}

/** As pwd finds it: by inode numbers alone. */
export function pathOf(directory) {
  const parent = directory.lookup('..');
  if (parent.ino === directory.ino) return '';
  return `${pathOf(parent)}/${liveEntries(parent).find(({ ino }) => ino === directory.ino).name}`;
}

/** The inverse of `tree`. */
export function contents(file) {
  if (!isDirectory(file.attributes().mode)) return textOf(file);
  return Object.fromEntries(names(file).map((name) => [name, contents(file.lookup(name))]));
}

export function errnoOf(action) {
  try {
    action();
  } catch (error) {
    return error.name;
  }
  return 'no error';
}
