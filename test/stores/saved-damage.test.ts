import fs from 'node:fs';
import { Volume } from 'memfs';
import { describe, expect, it } from 'vitest';
import { isRegular } from '../../src/abi/file-modes.js';
import { volumeFiles } from '../../src/platform/node/files.js';
import { CHANGES, expectAllChanges, lower, releasedFolder, savedChanges } from './saved-changes.js';
import { find, names, newContext, read, savedStore, textOf, write } from './support.js';

function opened(path, options = {}) {
  const context = newContext();
  return Object.assign(savedStore(path, lower, options, context), { warnings: context.warnings });
}

function editJournal(path, edit) {
  fs.writeFileSync(`${path}/journal`, edit(fs.readFileSync(`${path}/journal`, 'utf8')));
}

function textsIn(file) {
  if (file.isDirectory) return names(file).flatMap((name) => textsIn(file.lookup(name)));
  return isRegular(file.attributes().mode) ? [textOf(file)] : [];
}

const withLines = (change) => (text) => change(text.split(/(?<=\n)/)).join('');
const LINE_DAMAGE = {
  deleted: (at) => withLines((lines) => lines.toSpliced(at, 1)),
  'moved to the end': (at) => withLines((lines) => [...lines.toSpliced(at, 1), lines[at]]),
  'cut off with all after it': (at) => withLines((lines) => lines.slice(0, at)),
  garbled: (at) => withLines((lines) => lines.with(at, 'nonsense\n')),
  'given a NUL': (at) => withLines((lines) => lines.with(at, `{\0${lines[at].slice(2)}`)),
  'given another number': (at) =>
    withLines((lines) =>
      lines.with(
        at,
        lines[at].replace(/\d+/, (n) => (n === '1' ? '0' : '1')),
      ),
    ),
  'given other values': (at) =>
    withLines((lines) =>
      lines.with(
        at,
        lines[at]
          .replace(/true|"\/\w+|"name":"|"format/, (found) => (found === 'true' ? 'false' : `${found}x`))
          .replace('"uid":0', '"uid":7'),
      ),
    ),
};

describe.each([
  ['as written', 1],
  ['condensed', 2],
])('a journal %s', (_state, runs) => {
  function savedVolume() {
    const volume = new Volume();
    for (let run = 0; run < runs; run++) {
      const store = opened('/save', { files: volumeFiles(volume) });
      if (run === 0) for (const change of CHANGES) change(store);
      store.close();
    }
    return volume.toJSON();
  }

  it.each(Object.entries(LINE_DAMAGE))(
    'with any line %s, loses no contents and says so once',
    (_how, damage) => {
      const saved = savedVolume();
      const journal = saved['/save/journal'];
      const damaged = journal
        .trim()
        .split('\n')
        .map((_, at) => damage(at)(journal));
      for (const text of damaged.filter((text) => text !== journal)) {
        const volume = Volume.fromJSON({ ...saved, '/save/journal': text });
        const store = opened('/save', { files: volumeFiles(volume) });
        expect(store.warnings[0]).toMatch(/^the journal of \/save is .* set aside in \/save\/set-aside-1/);
        const shown = textsIn(store.root);
        // These would take the numbers of lost files, if anything could.
        for (const name of 'abcdefghijkl') write(store, `/${name}`, 'new');
        store.close();
        const aside = Object.entries(volume.toJSON()).filter(([path]) => path.includes('set-aside-1/'));
        for (const kept of ['coffee', 'jello']) {
          expect(Object.values(volume.toJSON())).toContain(kept);
          expect(shown.includes(kept) || aside.some(([, held]) => held === kept)).toBe(true);
        }
        expect(aside.find(([path]) => path.endsWith('journal'))?.[1] ?? '').toBe(text);
        expect(opened('/save', { files: volumeFiles(volume) }).warnings.join()).not.toContain('journal');
      }
    },
  );
});

describe.each([savedChanges, releasedFolder])('the folder %#', (make) => {
  it.each([
    ['no final newline', (text) => text.trimEnd()],
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['CR', (text) => text.replaceAll('\n', '\r')],
    ['a byte-order mark', (text) => `\ufeff${text}`],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['blank lines', (text) => `\n${text.replaceAll('\n', ' \n\n')}`],
    ['a final Ctrl-Z', (text) => `${text}\x1a`],
    ['a NUL for a newline', (text) => text.replace('}\n{"in"', '}\0{"in"')],
  ])('opens whole with %s, and takes more', (_what, edit) => {
    for (const isCondensed of [false, true]) {
      const path = make();
      if (isCondensed) opened(path).close();
      editJournal(path, edit);
      const first = opened(path);
      expectAllChanges(first);
      write(first, '/more', 'text');
      first.close();
      const second = opened(path);
      expect([read(second, '/more'), read(second, '/again')]).toEqual(['text', 'coffee']);
      expect([...first.warnings, ...second.warnings]).toEqual([]);
    }
  });

  it.each([
    ['emptied', (journal) => fs.truncateSync(journal)],
    ['zeroed', (journal) => fs.writeFileSync(journal, Buffer.alloc(4096))],
    ['overwritten', (journal) => fs.writeFileSync(journal, 'Dear diary\n')],
    ['deleted', (journal) => fs.rmSync(journal)],
  ])('sets everything aside when the journal is %s', (_how, damage) => {
    const path = make();
    fs.appendFileSync(`${path}/lock`, '');
    damage(`${path}/journal`);
    expect(opened(path).warnings).toEqual([expect.stringContaining(`set aside in ${path}/set-aside-1`)]);
    const kept = ['1', '6'].map((name) => fs.readFileSync(`${path}/set-aside-1/${name}`, 'utf8'));
    expect(kept).toEqual(['jello', 'coffee']);
  });

  it('names what it sets aside, and keeps what it set aside before', () => {
    const path = make();
    fs.mkdirSync(`${path}/set-aside-1`);
    editJournal(path, (text) => text.replace(/^\{"file":6.*\n/gm, ''));
    expect(opened(path).warnings).toEqual([expect.stringMatching(/set-aside-2: \/again$/)]);
    expect(fs.readFileSync(`${path}/set-aside-2/6-again`, 'utf8')).toBe('coffee');
  });

  it.each([
    '{"in":1,"name":"../x","is":1}',
    '{"in":7,"name":"\u65e5","is":1}',
    '{"file":"../../x","mode":33188,"uid":0,"gid":0,"rdev":0,"atime":0,"mtime":0,"ctime":0,"data":true}',
  ])('passes over the line %s, and gives its number', (line) => {
    const path = make();
    editJournal(path, (text) => text.replace('\n', `\n${line}\n`));
    const store = opened(path);
    expect(store.warnings).toEqual([expect.stringContaining('is damaged at line 2')]);
    expectAllChanges(store);
  });

  it('reports a missing data file until it is put back', () => {
    const path = make();
    fs.rmSync(`${path}/data/1`);
    for (let run = 0; run < 2; run++) {
      const store = opened(path);
      expect(store.warnings).toEqual([expect.stringContaining('/etc/motd (data/1 is missing)')]);
      store.close();
    }
    fs.writeFileSync(`${path}/data/1`, 'jello');
    const store = opened(path);
    expect([read(store, '/etc/motd'), store.warnings]).toEqual(['jello', []]);
  });
});

it('reports a data file that is short', () => {
  const path = savedChanges();
  fs.truncateSync(`${path}/data/1`, 2);
  const store = opened(path);
  expect(store.warnings).toEqual([expect.stringContaining('/etc/motd (data/1 has 2 of its 5 bytes)')]);
  expect(find(store, '/etc/motd').attributes().size).toBe(2);
});
