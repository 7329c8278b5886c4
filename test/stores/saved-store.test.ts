import fs from 'node:fs';
import { Volume } from 'memfs';
import { describe, expect, it } from 'vitest';
import { ENOSPC } from '../../src/abi/errno.js';
import { InputError } from '../../src/base/input-error.js';
import { nodeFiles, volumeFiles } from '../../src/platform/node/files.js';
import { describeWithSymbolicLinks } from '../support/host-abilities.js';
import { CHANGES, expectAllChanges, lower, releasedFolder, savedChanges } from './saved-changes.js';
import { spyingFiles } from './spying-files.js';
import { startOtherCommand } from './start-other-command.js';
import {
  contents,
  create,
  errnoOf,
  find,
  folderWith,
  names,
  newContext,
  pathOf,
  read,
  savedStore,
  tree,
  unlink,
  using,
  write,
} from './support.js';

it('keeps changes, deletions, owners, links and devices for the next run', () => {
  expectAllChanges(savedStore(savedChanges(), lower));
});

it('opens a folder of the first release', () => {
  const context = newContext();
  expectAllChanges(savedStore(releasedFolder(), lower, {}, context));
  expect(context.warnings).toEqual([]);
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
      const context = newContext();
      const store = savedStore('/save', lower, { files: volumeFiles(Volume.fromJSON(snapshot)) }, context);
      expect(context.warnings).toEqual([]);
      expect(isDone.slice(0, synced).map((check) => check(store))).not.toContain(false);
      expect(read(store, '/etc/motd')).toMatch(/^[hj]ello$/);
      const homes = ['/bin', '/usr/bin'].filter((path) => find(store, path));
      expect(homes.map((path) => [pathOf(find(store, path)), read(store, `${path}/sh`)])).toEqual([
        [homes[0], 'shell'],
      ]);
    }
  });

  it('at any moment of opening, emptying and removing files, says nothing, then or later', () => {
    const removeWhileOpen = (path) => (store) => {
      write(store, path, 'scratch').retain('write');
      unlink(store, path);
    };
    const steps = [
      (store) => write(store, '/kept', 'a long text'),
      (store) => using(find(store, '/kept'), 'write', (file) => file.resize(2)),
      (store) => unlink(store, '/kept'),
      removeWhileOpen('/new'),
      removeWhileOpen('/etc/motd'),
    ];
    const context = newContext();
    const reopen = (files) => savedStore('/save', lower, { files }, context).close();
    for (const { snapshot } of momentsOf(steps)) {
      const volume = Volume.fromJSON(snapshot);
      const killedAgain = [];
      const note = (call) => CHANGING_CALL.test(call) && killedAgain.push(volume.toJSON());
      reopen(spyingFiles(note, volumeFiles(volume)).files);
      for (const later of [...killedAgain, volume.toJSON()]) reopen(volumeFiles(Volume.fromJSON(later)));
    }
    expect(context.warnings).toEqual([]);
  });

  it.each(['{"in":1,"na', '{"in":1,"na\0\0', '\0\0\0\0\n'])('drops a torn end of the journal: %j', (tail) => {
    const path = savedChanges();
    fs.appendFileSync(`${path}/journal`, tail);
    const context = newContext();
    const store = savedStore(path, lower, {}, context);
    expectAllChanges(store);
    store.close();
    expect(find(savedStore(path, lower, {}, context), '/etc/tty')).toBeUndefined();
    expect(context.warnings).toEqual([]);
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

describe('on a full disk', () => {
  /** Only bytes that a file already has can be written. */
  function fullDisk() {
    const disk = { isFull: true };
    const grow = () => {
      if (disk.isFull) throw ENOSPC;
    };
    const capped = (file) =>
      Object.assign(Object.create(file), {
        write(position, source) {
          if (position + source.length > file.status().size) grow();
          return file.write(position, source);
        },
      });
    const files = Object.assign(Object.create(nodeFiles), {
      open: (...args) => capped(nodeFiles.open(...args)),
      create: (...args) => capped(nodeFiles.create(...args)),
      makeDirectory: (...args) => (grow(), nodeFiles.makeDirectory(...args)),
    });
    return Object.assign(disk, { files });
  }

  it.each([savedChanges, releasedFolder])(
    'opens, says why a change fails, and goes on when there is room',
    (make) => {
      const [path, context, disk] = [make(), newContext(), fullDisk()];
      fs.appendFileSync(`${path}/journal`, '{"in":');
      const store = savedStore(path, lower, { files: disk.files }, context);
      expect([read(store, '/again'), context.warnings]).toEqual(['coffee', []]);
      expect(errnoOf(() => write(store, '/usr/bin/sh', 'x'))).toBe('ENOSPC');
      expect(context.warnings).toEqual([`${path} could not take a change: its disk is full`]);
      disk.isFull = false;
      store.close();
      expectAllChanges(savedStore(path, lower, {}, context));
      expect(context.warnings).toHaveLength(1);
    },
  );

  it('says what it could not save at the end, and is free again', () => {
    const path = savedChanges();
    const store = savedStore(path, lower, { files: fullDisk().files });
    find(store, '/again').change({ uid: 9 });
    expect(() => store.close()).toThrow(
      new InputError(`${path} may lack the last changes: its disk is full`),
    );
    expectAllChanges(savedStore(path, lower));
  });

  it('leaves a damaged folder as it is', () => {
    const path = savedChanges();
    fs.writeFileSync(`${path}/journal`, '');
    expect(() => savedStore(path, lower, { files: fullDisk().files })).toThrow('is the disk full?');
    expect(fs.readdirSync(`${path}/data`)).toHaveLength(2);
  });
});

it.each(['.DS_Store', '._journal', 'Thumbs.db', 'Desktop.ini', '.directory'])('passes over %s', (name) => {
  const [path, context] = [folderWith('lost+found'), newContext()];
  fs.writeFileSync(`${path}/${name}`, 'view');
  savedStore(path, [], {}, context).close();
  fs.writeFileSync(`${path}/data/${name}`, 'view');
  savedStore(path, [], {}, context).close();
  const kept = ['', 'data/'].map((folder) => fs.readFileSync(`${path}/${folder}${name}`, 'utf8'));
  expect([kept, context.warnings]).toEqual([['view', 'view'], []]);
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

  it("numbered files of the user's in a folder called data", () => {
    const path = folderWith('data');
    fs.writeFileSync(`${path}/data/1987`, 'mine');
    expect(() => savedStore(path)).toThrow('did not put there');
  });

  describeWithSymbolicLinks('data', () => {
    it('that is a link to elsewhere', () => {
      const [path, elsewhere] = [folderWith(), folderWith()];
      fs.writeFileSync(`${path}/journal`, HEADER);
      fs.writeFileSync(`${elsewhere}/1`, 'mine');
      fs.symlinkSync(elsewhere, `${path}/data`);
      expect(() => savedStore(path)).toThrow('did not put there');
      expect(fs.readdirSync(elsewhere)).toEqual(['1']);
    });
  });

  it('a folder that cannot be made', () => {
    expect(() => savedStore(`${folderWith()}/no/such`)).toThrow(
      'cannot be used to save changes: No such file',
    );
  });
});
