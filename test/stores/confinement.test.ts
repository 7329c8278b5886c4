import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { describe, expect, it } from 'vitest';
import { S_IFDIR, S_IFIFO, S_IFREG } from '../../src/abi/file-modes.js';
import { describeWithSymbolicLinks } from '../support/host-abilities.js';
import { describeOnPosix, describeWithCommand } from '../support/needs.js';
import { spyingFiles } from './spying-files.js';
import {
  contents,
  create,
  errnoOf,
  find,
  folderStore,
  folderWith,
  link,
  move,
  names,
  newContext,
  newFile,
  read,
  rmdir,
  unlink,
  using,
  write,
} from './support.js';

/** A mounted folder beside another, whose name starts the same, and which holds a secret. */
function setUp(options = {}) {
  const base = folderWith('in/d', 'in-not/d');
  const [inside, outside] = [`${base}/in`, `${base}/in-not`];
  fs.writeFileSync(`${outside}/secret`, 'secret');
  fs.writeFileSync(`${inside}/d/f`, 'text');
  const context = newContext();
  const store = folderStore(inside, options, context);
  const expectOutsideUntouched = () =>
    expect(contents(folderStore(outside).root)).toEqual({ d: {}, secret: 'secret' });
  return { inside, outside, store, warnings: context.warnings, expectOutsideUntouched };
}

describeWithSymbolicLinks('host symbolic links', () => {
  it('are followed while they stay inside', () => {
    const { inside, store } = setUp();
    fs.symlinkSync('d/f', `${inside}/relative`);
    fs.symlinkSync(`${inside}/d`, `${inside}/absolute`);
    expect([read(store, 'relative'), read(store, 'absolute/f')]).toEqual(['text', 'text']);
    unlink(store, 'relative');
    expect(names(store.root)).toEqual(['absolute', 'd']);
    expect(read(store, 'd/f')).toBe('text');
  });

  it('are not there when they lead out, nowhere or round, and the first kind is explained once', () => {
    const { inside, outside, store, warnings } = setUp();
    const links = { out: '../in-not/secret', up: '..', beside: outside, nowhere: 'missing', round: 'round' };
    // Were the folder's path taken as a mere prefix, "beside" would resolve to this.
    fs.mkdirSync(`${inside}/-not`);
    for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, `${inside}/${name}`);
    expect([names(store.root), warnings]).toEqual([['-not', 'd'], []]);
    expect(['out', ...Object.keys(links)].filter((name) => find(store, name))).toEqual([]);
    expect(warnings).toEqual(
      ['out', 'up', 'beside'].map((name) => expect.stringContaining(`${name} is a link to`)),
    );
  });

  it('are not written through by making a file of the same name', () => {
    const { inside, outside, store, expectOutsideUntouched } = setUp();
    fs.symlinkSync(`${outside}/new`, `${inside}/trap`);
    const makers = [S_IFREG, S_IFDIR, S_IFIFO].map((type) => () => create(store, 'trap', newFile(type)));
    expect([...makers, () => link(store, 'd/f', 'trap')].map(errnoOf)).toEqual(Array(4).fill('EEXIST'));
    expectOutsideUntouched();
  });

  it('are judged afresh when a move changes where they lead', () => {
    const { inside, store } = setUp();
    fs.mkdirSync(`${inside}/d/e`);
    fs.mkdirSync(`${inside}/in-not`);
    fs.symlinkSync('../../in-not', `${inside}/d/e/link`);
    expect(find(store, 'd/e/link')).toBe(find(store, 'in-not'));
    move(store, 'd/e', 'e');
    expect(find(store, 'e/link')).toBeUndefined();
  });

  it('do not lead out by taking the place of a directory that a guest is in', () => {
    const { inside, outside, store, expectOutsideUntouched } = setUp();
    const directory = find(store, 'd');
    const { mode } = fs.statSync(outside);
    fs.renameSync(`${inside}/d`, `${inside}/away`);
    fs.symlinkSync(outside, `${inside}/d`);
    expect([directory.lookup('secret'), names(directory)]).toEqual([undefined, []]);
    const changes = [
      () => directory.create('new', newFile()),
      () => directory.unlink('secret'),
      () => directory.change({ mode: 0o777 }),
    ];
    expect(changes.map(errnoOf)).toEqual(['ENOENT', 'ENOENT', 'ENOENT']);
    expect(fs.statSync(outside).mode).toBe(mode);
    expectOutsideUntouched();
  });

  it('do not lead out by appearing just before an open', () => {
    let swap = () => {};
    const spy = spyingFiles((call) => call === 'open' && swap());
    const { inside, outside, store } = setUp({ files: spy.files });
    fs.writeFileSync(`${outside}/f`, 'secret');
    swap = () => {
      fs.renameSync(`${inside}/d`, `${inside}/away`);
      fs.symlinkSync(outside, `${inside}/d`);
    };
    expect([errnoOf(() => read(store, 'd/f')), spy.open]).toEqual(['ENOENT', 0]);
  });

  it('are not followed by the host’s open', () => {
    const { inside, outside } = setUp();
    fs.symlinkSync(`${outside}/secret`, `${inside}/link`);
    expect(errnoOf(() => spyingFiles().files.open(`${inside}/link`, 'read'))).toBe('ENOENT');
  });

  it('to a directory above open, but are not listed', () => {
    const { inside, store } = setUp();
    fs.symlinkSync('..', `${inside}/d/up`);
    expect([read(store, 'd/up/d/f'), contents(store.root)]).toEqual(['text', { d: { f: 'text' } }]);
  });

  it('go at rmdir, and leave their directory whole', () => {
    const { inside, store } = setUp();
    fs.symlinkSync('d', `${inside}/link`);
    rmdir(store, 'link');
    expect([names(store.root), read(store, 'd/../d/./f')]).toEqual([['d'], 'text']);
  });
});

describe('names', () => {
  it('give no way up from the root, even when ".." is unlinked or made', () => {
    const { store } = setUp();
    expect(find(store, '../..')).toBe(store.root);
    unlink(store, '..');
    expect([find(store, '..'), errnoOf(() => create(store, '..'))]).toEqual([undefined, 'EEXIST']);
  });

  it.each(['../in-not/d', '../in-not/x', 'd/f', 'd\0', ''])(
    'are single: %j finds and makes nothing',
    (name) => {
      const { store, expectOutsideUntouched } = setUp();
      const { root } = store;
      const changes = [
        () => root.create(name, newFile()),
        () => root.link(name, find(store, 'd')),
        () => root.unlink(name),
      ];
      expect([root.lookup(name), ...changes.map(errnoOf)]).toEqual([undefined, 'ENOENT', 'ENOENT', 'ENOENT']);
      expectOutsideUntouched();
    },
  );
});

describeOnPosix('host set-id bits', () => {
  it('are never set', () => {
    const { inside, store } = setUp();
    create(store, 'made', newFile(S_IFREG | 0o6755));
    create(store, 'folder', newFile(S_IFDIR | 0o7755));
    for (const path of ['d', 'd/f']) find(store, path).change({ mode: 0o7755 });
    const bits = ['made', 'folder', 'd', 'd/f'].map((path) => fs.statSync(`${inside}/${path}`).mode & 0o7000);
    expect(bits).toEqual([0, 0, 0, 0]);
  });

  it('are cleared from a file before a guest can write it', () => {
    const { inside, store } = setUp();
    fs.chmodSync(`${inside}/d/f`, 0o6755);
    using(find(store, 'd/f'), 'write', () => expect(fs.statSync(`${inside}/d/f`).mode & 0o7777).toBe(0o755));
  });
});

describeWithCommand('mkfifo')('a host FIFO', () => {
  it('is not there for the guest', () => {
    const { inside, store, warnings } = setUp();
    execFileSync('mkfifo', [`${inside}/fifo`]);
    fs.symlinkSync('fifo', `${inside}/link`);
    expect([find(store, 'fifo'), find(store, 'link'), names(store.root)]).toEqual([
      undefined,
      undefined,
      ['d'],
    ]);
    expect(warnings).toEqual([expect.stringContaining('fifo is a host FIFO')]);
  });
});

it('changes nothing in a read-only folder', () => {
  const { store } = setUp({ readOnly: true });
  const changes = [
    () => create(store, 'new'),
    () => write(store, 'd/f', 'x'),
    () => link(store, 'd/f', 'new'),
    () => unlink(store, 'd/f'),
    () => find(store, 'd/f').change({ mode: 0o777 }),
  ];
  expect(changes.map(errnoOf)).toEqual(changes.map(() => 'EROFS'));
});

it('leaves no host descriptor open', () => {
  const spy = spyingFiles();
  const { store } = setUp({ files: spy.files });
  const file = write(store, 'f', 'text');
  for (const access of ['none', 'read', 'write']) file.retain(access);
  file.append(new Uint8Array(1));
  file.hostLocks()?.tryLock({ start: 0, end: 1, exclusive: true });
  unlink(store, 'f');
  for (let count = 0; count < 3; count++) file.release();
  write(store, 'g', 'text');
  store.sync();
  expect(spy.open).toBe(0);
  find(store, 'g').retain('read');
  store.close();
  expect(spy.open).toBe(0);
});
