import fs from 'node:fs';
import { describe, expect, it } from 'vitest';
import { encodeUtf8 } from '../../src/base/bytes.js';
import { nodeFiles } from '../../src/platform/node/files.js';
import { SIMULATED_HOSTS } from './simulated-hosts.js';
import {
  contents,
  find,
  folderStore,
  folderWith,
  link,
  mkdir,
  move,
  newContext,
  read,
  unlink,
  write,
} from './support.js';

const AWKWARD = [
  ...'ledger|LEDGER|Ledger|ledger.|ledger |12|12:30|x?y|a*|a\\b|con|aux.c|CONIN$|nul .x|caf\x82|caf\x83|A%41|A|a|\x01'.split(
    '|',
  ),
  ...['café', 'cafe\u0301', 'CAFÉ'].map(encodeUtf8),
];

describe.each([['is this one', nodeFiles], ...Object.entries(SIMULATED_HOSTS)])(
  'on a host that %s',
  (_, files) => {
    const open = (path, context = newContext()) => folderStore(path, { files }, context);

    it('every name is distinct, and is there in the next run', () => {
      const path = folderWith();
      const store = open(path);
      for (const name of AWKWARD) {
        expect(find(store, name), name).toBeUndefined();
        write(store, name, name);
      }
      expect(contents(open(path).root)).toEqual(Object.fromEntries(AWKWARD.map((name) => [name, name])));
      const next = open(path);
      for (const name of AWKWARD) {
        expect(read(next, name)).toBe(name);
        unlink(next, name);
      }
      expect(fs.readdirSync(path)).toEqual([]);
    });

    it('a move to a name that differs only in case replaces nothing', () => {
      const path = folderWith();
      const store = open(path);
      for (const name of ['dir', 'other']) mkdir(store, name);
      for (const name of ['file', 'new', 'other/x']) write(store, name, name);
      move(store, 'new', 'FILE');
      move(store, 'other', 'DIR');
      expect(contents(open(path).root)).toEqual({
        file: 'file',
        FILE: 'new',
        dir: {},
        DIR: { x: 'other/x' },
      });
    });

    it('files of one name in two directories are two files', () => {
      const path = folderWith('sub');
      for (const name of ['x', 'sub/x']) fs.writeFileSync(`${path}/${name}`, name);
      const store = open(path);
      expect(find(store, 'x').ino).not.toBe(find(store, 'sub/x').ino);
      unlink(store, 'sub/x');
      expect(contents(open(path).root)).toEqual({ x: 'x', sub: {} });
    });

    it('a second name of a file lasts', () => {
      const path = folderWith();
      const store = open(path);
      write(store, 'one', 'text');
      link(store, 'one', 'two');
      store.close();
      expect(contents(open(path).root)).toEqual({ one: 'text', two: 'text' });
    });
  },
);

it('says when a link could be kept only as a copy', () => {
  const context = newContext();
  const store = folderStore(folderWith(), { files: SIMULATED_HOSTS['has no links'] }, context);
  write(store, 'one', 'text');
  link(store, 'one', 'two');
  store.close();
  expect(context.warnings).toEqual([expect.stringContaining('two is now a copy')]);
});

it('lets a guest search and run what a host without execute bits holds', () => {
  const path = folderWith('bin');
  fs.writeFileSync(`${path}/bin/a.out`, '');
  const store = folderStore(path, { files: SIMULATED_HOSTS['has no execute bits'] });
  expect(['bin', 'bin/a.out'].map((name) => find(store, name).attributes().mode & 0o777)).toEqual([
    0o755, 0o755,
  ]);
});
