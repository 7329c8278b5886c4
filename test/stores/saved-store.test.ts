import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Volume } from 'memfs';
import { describe, expect, it } from 'vitest';
import { ENOSPC } from '../../src/abi/errno.js';
import { S_IFCHR, S_IFREG } from '../../src/abi/file-modes.js';
import { InputError } from '../../src/base/input-error.js';
import { volumeFiles } from '../../src/platform/node/files.js';
import { spyingFiles } from './spying-files.js';
import { startOtherCommand } from './start-other-command.js';
import {
  contents,
  create,
  errnoOf,
  find,
  folderWith,
  link,
  mkdir,
  move,
  names,
  newContext,
  newFile,
  NOW,
  pathOf,
  read,
  rmdir,
  savedStore,
  tree,
  unlink,
  write,
} from './support.js';

const lower = [tree({ bin: { ed: 'editor', sh: 'shell' }, etc: { motd: 'hello' }, empty: {}, usr: {} })];

/** The steps that made samples/save-1. */
const CHANGES = [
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

function expectAllChanges(store) {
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

function savedChanges() {
  const path = `${folderWith()}/new`;
  const store = savedStore(path, lower);
  for (const change of CHANGES) change(store);
  store.close();
  return path;
}

it('keeps changes, deletions, owners, links and devices for the next run', () => {
  expectAllChanges(savedStore(savedChanges(), lower));
});

it('opens a folder in format 1', () => {
  const path = folderWith();
  fs.cpSync(fileURLToPath(new URL('samples/save-1', import.meta.url)), path, { recursive: true });
  expectAllChanges(savedStore(path, lower));
});

it('warns of other images, and loses nothing by them', () => {
  const [path, context] = [savedChanges(), newContext()];
  savedStore(path, [tree({ etc: 'not a directory' })], {}, context).close();
  expect(context.warnings).toEqual([expect.stringContaining('holds changes to /etc/motd')]);
  expectAllChanges(savedStore(path, lower));
});

it('keeps nothing of files that came and went', () => {
  const path = folderWith();
  const spy = spyingFiles();
  const store = savedStore(path, lower, { files: spy.files });
  for (let count = 0; count < 100; count++) {
    write(store, `/usr/${count}`, 'text');
    unlink(store, `/usr/${count}`);
  }
  store.close();
  expect([fs.readdirSync(`${path}/data`), spy.open]).toEqual([[], 0]);
  savedStore(path, lower).close();
  expect(fs.readFileSync(`${path}/journal`, 'utf8').trim().split('\n')).toHaveLength(2);
});

describe('after a kill', () => {
  const CHANGING_CALL = /create|makeDirectory|rename|unlink|file\.(write|resize)/;

  /** A copy of the folder from before each call that changes it, with how many steps had been synced by then. */
  function momentsOf(steps) {
    const volume = new Volume();
    const moments = [];
    let synced = 0;
    const note = (call) => CHANGING_CALL.test(call) && moments.push({ snapshot: volume.toJSON(), synced });
    const store = savedStore('/save', lower, { files: spyingFiles(note, volumeFiles(volume)).files });
    for (const step of steps) {
      step(store);
      store.sync();
      synced++;
    }
    return [...moments, { snapshot: volume.toJSON(), synced }];
  }

  it('at any moment, has every synced step and a sound tree', () => {
    const isDone = [
      (store) => read(store, '/etc/motd') === 'jello',
      (store) => !find(store, '/bin/ed') && !find(store, '/usr/bin/ed'),
      (store) => (find(store, '/bin/sh') ?? find(store, '/usr/bin/sh')).attributes().uid === 3,
      (store) => pathOf(find(store, '/usr/me')) === '/usr/me',
      (store) => read(store, '/usr/me/caf\xe9') === 'coffee',
      (store) => find(store, '/again').attributes().links === 2,
      (store) => !find(store, '/bin'),
      (store) => !find(store, '/empty'),
      (store) => find(store, '/etc/tty') !== undefined,
    ];
    const moments = momentsOf(CHANGES);
    expect(moments.length).toBeGreaterThan(20);
    for (const { snapshot, synced } of moments) {
      const store = savedStore('/save', lower, { files: volumeFiles(Volume.fromJSON(snapshot)) });
      expect(isDone.slice(0, synced).map((check) => check(store))).not.toContain(false);
      expect(read(store, '/etc/motd')).toMatch(/^[hj]ello$/);
      const homes = ['/bin', '/usr/bin'].filter((path) => find(store, path));
      expect(homes.map((path) => [pathOf(find(store, path)), read(store, `${path}/sh`)])).toEqual([
        [homes[0], 'shell'],
      ]);
    }
  });

  it.each(['{"in":1,"na', '\0\0\0\0\n'])('drops a torn end of the journal: %j', (tail) => {
    const path = savedChanges();
    fs.appendFileSync(`${path}/journal`, tail);
    const store = savedStore(path, lower);
    expectAllChanges(store);
    store.close();
    expect(find(savedStore(path, lower), '/etc/tty')).toBeUndefined();
  });

  it('of a real command, is free again', async () => {
    const path = folderWith();
    const kill = await startOtherCommand('save', path);
    expect(() => savedStore(path)).toThrow('is in use by another xrun command');
    await kill();
    expect(read(savedStore(path), '/f')).toBe('synced');
  });
});

it('gives ENOSPC, and makes no name, when the journal cannot grow', () => {
  let full = false;
  const { files } = spyingFiles((call) => {
    if (full && call === 'file.write') throw ENOSPC;
  });
  const path = folderWith();
  const store = savedStore(path, [], { files });
  full = true;
  expect([errnoOf(() => create(store, '/refused')), names(store.root)]).toEqual(['ENOSPC', []]);
  full = false;
  write(store, '/f', 'text');
  store.close();
  expect(contents(savedStore(path).root)).toEqual({ f: 'text' });
});

describe('refuses', () => {
  const HEADER = '{"format":"xrun-save","version":1}\n';

  it.each([
    ['a foreign folder', 'notes', 'mine', 'files that --save did not put there'],
    ['a foreign journal', 'journal', 'Dear diary\n', 'files that --save did not put there'],
    ['a newer format', 'journal', HEADER.replace('1', '2'), 'saved by a newer xrun'],
  ])('%s, and leaves it alone', (_what, name, text, message) => {
    const path = folderWith();
    fs.writeFileSync(`${path}/${name}`, text);
    expect(() => savedStore(path)).toThrow(InputError);
    expect(() => savedStore(path)).toThrow(message);
    expect([fs.readdirSync(path), fs.readFileSync(`${path}/${name}`, 'utf8')]).toEqual([[name], text]);
  });

  it.each([
    'nonsense',
    '{"in":1,"name":"../x","is":1}',
    '{"file":"../../x","mode":33188,"uid":0,"gid":0,"rdev":0,"atime":0,"mtime":0,"ctime":0,"data":true}',
  ])('the journal line %s', (line) => {
    const path = folderWith();
    fs.writeFileSync(`${path}/journal`, `${HEADER}${line}\n`);
    expect(() => savedStore(path)).toThrow('is damaged at line 2');
  });

  it('data that is a link to elsewhere', () => {
    const [path, elsewhere] = [folderWith(), folderWith()];
    fs.writeFileSync(`${path}/journal`, HEADER);
    fs.writeFileSync(`${elsewhere}/1`, 'mine');
    fs.symlinkSync(elsewhere, `${path}/data`);
    expect(() => savedStore(path)).toThrow('did not put there');
    expect(fs.readdirSync(elsewhere)).toEqual(['1']);
  });

  it('a folder that cannot be made', () => {
    expect(() => savedStore(`${folderWith()}/no/such`)).toThrow(
      'cannot be used to save changes: No such file',
    );
  });
});
