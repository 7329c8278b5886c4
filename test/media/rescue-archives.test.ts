import { execFileSync } from 'node:child_process';
import { closeSync, ftruncateSync, openSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { describeNeeding, describeWithCommand, hasCommand } from '../support/needs.js';
import {
  CPIO_FORMATS,
  makeCpio,
  makeTar,
  paxHeader,
  SPARSE,
  sparseMembers,
  tarMember,
} from './make-archives.js';
import { makeFileSystem, TIME } from './make-file-system.js';
import { noise, readMedia, rescued } from './support.js';

const checked = (...images) => rescued({ thorough: true }, ...images);
const salvaged = (...images) => rescued({ salvage: true }, ...images);
const filesOf = (names, more) =>
  names.split('').map((name) => ({ name, data: noise(700, name.charCodeAt(0)), ...more }));
const textsOf = (members) => Object.fromEntries(members.map(({ name, data }) => [name, data]));
const FOLLOW = expect.stringMatching(/headers follow the end mark.*xtool extract --salvage/);

/** As XENIX's tar writes to a floppy: records of ten blocks, the last filled from the one before. */
function overFloppy(members, floppy = Buffer.alloc(720 * 512, 0xf6)) {
  const tar = makeTar(members);
  const copy = Buffer.from(floppy);
  tar.copy(copy);
  tar.copy(copy, tar.length, tar.length - 5120, Math.ceil(tar.length / 5120) * 5120 - 5120);
  return copy;
}

describe('past the end mark', () => {
  it('names a zeroed track, and salvages the files after it', () => {
    const image = makeTar(filesOf('abcdef')).fill(0, 5 * 512, 11 * 512);
    expect(readMedia(image).problems).toEqual([
      FOLLOW,
      expect.stringContaining('/b: the zeros start within'),
    ]);
    expect(salvaged(image).files).toEqual({ ...textsOf(filesOf('aef')), b: expect.any(String) });
  });

  it('names a zeroed track that takes the last header', () => {
    const image = makeTar([...filesOf('a'), { name: 'z', data: noise(9000) }]).fill(0, 2 * 512, 11 * 512);
    expect(readMedia(image).problems).toEqual([expect.stringContaining('looks like zeroed sectors')]);
  });

  it('joins volumes that are in one file, split files too', () => {
    const piece = (number, data) => ({ name: 'big', data, extent: [number, 2, 6] });
    const image = Buffer.concat([
      overFloppy([...filesOf('abcde'), piece(1, 'one')]),
      overFloppy([piece(2, 'two'), ...filesOf('fghij', { mtime: TIME - 1 })]),
    ]);
    expect(readMedia(image).problems).toContainEqual(FOLLOW);
    expect(salvaged(image).files).toEqual({ ...textsOf(filesOf('abcdefghij')), big: 'onetwo' });
  });

  it('says nothing of the headers that a last record repeats', () => {
    const floppy = overFloppy(filesOf('abcde'));
    expect(floppy.toString('latin1', 19 * 512, 19 * 512 + 2)).toBe('d\0');
    expect(salvaged(floppy)).toMatchObject({ files: textsOf(filesOf('abcde')), problems: [], notes: [] });
  });

  it('takes an earlier use of the floppy as worth a note, and no damage', () => {
    const floppy = overFloppy(filesOf('abcde'), overFloppy(filesOf('klmnopqrs', { mtime: TIME - 9 })));
    const { files, problems, notes } = checked(floppy);
    expect([files, problems]).toEqual([textsOf(filesOf('abcde')), []]);
    expect(notes).toEqual([expect.stringMatching(/earlier use.*2 files.*--salvage/)]);
    expect(salvaged(floppy).files).toEqual(textsOf(filesOf('abcders')));
  });

  it('lets nothing stale replace a live file or directory, on any volume', () => {
    const boot = makeFileSystem({ kernel: 'live' }).image;
    const stale = ['kernel', 'same', 'same', 'dir', 'same/under', 'later'].map((name, index) => ({
      name,
      data: `old${index}`,
      mtime: TIME + (index % 2),
    }));
    const live = makeTar(['same', 'dir/file'].map((name) => ({ name, data: 'live' })));
    const image = Buffer.concat([live, makeTar([...stale, { name: 'link', linkTo: 'dir' }])]);
    expect(salvaged(boot, image, makeTar([{ name: 'later', data: 'live' }])).files).toEqual({
      kernel: 'live',
      same: 'live',
      'dir/file': 'live',
      later: 'live',
      link: 'old3',
      'lost+found/copy1/kernel': 'old0',
      'lost+found/copy1/same': 'old1',
      'lost+found/copy2/same': 'old2',
      'lost+found/copy1/dir': 'old3',
      'lost+found/copy3/same/under': 'old4',
      'lost+found/copy1/later': 'old5',
    });
  });

  it('nor when a damaged header hides the end mark', () => {
    const old = makeTar([{ name: 'a', data: 'old', mtime: TIME - 1 }]);
    const image = Buffer.concat([makeTar(filesOf('ab')).fill(0x55, 1536, 2048), old]);
    expect(readMedia(image).files).toEqual({ ...textsOf(filesOf('a')), 'lost+found/copy1/a': 'old' });
  });

  it('is not carried over the next volume by an old header', () => {
    const outlived = tarMember({ name: 'old', size: 90_000 });
    const image = Buffer.concat([makeTar(filesOf('a')), outlived, makeTar(filesOf('b'))]);
    expect(salvaged(image).files).toEqual({ ...textsOf(filesOf('ab')), old: 'EIO' });
  });

  it.each(CPIO_FORMATS)('does the same for cpio with %s headers', (format) => {
    const image = Buffer.concat(
      [filesOf('ab'), [...filesOf('c'), { name: 'a', data: 'other' }]].map((members) =>
        makeCpio(members, format),
      ),
    );
    const { files, problems } = readMedia(image);
    expect([files, problems]).toEqual([textsOf(filesOf('ab')), [FOLLOW]]);
    expect(salvaged(image).files).toEqual({ ...textsOf(filesOf('abc')), 'lost+found/copy1/a': 'other' });
  });
});

describe('extended headers', () => {
  const after = makeTar([{ name: 'short', data: 'data' }]);
  const long = `${'d'.repeat(120)}/two\nlines`;

  it('keep a long name after a large attribute, whatever that holds', () => {
    const records = [
      ['SCHILY.xattr.a', `${noise(70_000)}\n16 path=planted\n`],
      ['path', long],
    ];
    const { files, problems } = readMedia(Buffer.concat([paxHeader(records), after]));
    expect([files, problems]).toEqual([{ [long]: 'data' }, []]);
  });

  it('say when they are damaged', () => {
    const image = Buffer.concat([paxHeader([['path', long]]).fill('9', 512, 514), after]);
    expect(readMedia(image).problems).toEqual([
      expect.stringContaining('/short: its extended header is damaged'),
    ]);
  });
});

describe('sparse members', () => {
  const withNext = (member) => Buffer.concat([member, makeTar([{ name: 'next', data: 'next' }])]);

  it.each(Object.entries(sparseMembers()))('are read in format %s', (_, member) => {
    const { files, problems } = readMedia(withNext(member));
    expect([files, problems]).toEqual([{ 'db.pag': SPARSE, next: 'next' }, []]);
  });

  it.each(Object.entries(sparseMembers([4096, 512, 0, 4])))(
    'are lost with a wrong map in format %s',
    (_, member) => {
      const { files, problems } = readMedia(withNext(member));
      expect([files, problems]).toEqual([
        { 'db.pag': 'EIO', next: 'next' },
        [expect.stringContaining('the map of this sparse')],
      ]);
    },
  );
});

function expectSparseFile(command, options) {
  const cwd = scratchFolder();
  const name = 'n'.repeat(130);
  const file = openSync(join(cwd, name), 'w');
  for (let run = 1; run <= 60; run++) writeSync(file, noise(run * 7, run), run * 70_001);
  ftruncateSync(file, 5_000_000);
  closeSync(file);
  const { files, problems } = readMedia(
    execFileSync(command, ['-cf', '-', ...options, name], { cwd, maxBuffer: 1 << 24 }),
  );
  expect([files[name] === readFileSync(join(cwd, name), 'latin1'), problems]).toEqual([true, []]);
}

describeWithCommand('bsdtar')('bsdtar', () => {
  it('writes sparse files that we read', () => expectSparseFile('bsdtar', []));
});

const hasGnuTar =
  hasCommand('tar') && execFileSync('tar', ['--version'], { encoding: 'utf8' }).includes('GNU');

describeNeeding('GNU tar', hasGnuTar)('GNU tar', () => {
  it.each([
    '--format=gnu',
    ...['0.0', '0.1', '1.0'].map((version) => `--format=pax --sparse-version=${version}`),
  ])('writes sparse files that we read: %s', (options) =>
    expectSparseFile('tar', ['-S', ...options.split(' ')]),
  );
});
