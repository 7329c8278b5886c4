import { expect, it } from 'vitest';
import { readDbm } from 'xrun/libc';
import { describeWithMedia } from '../support/needs.js';
import { buildWithXenix, fixture, withSystem } from './programs.js';

const ours = fixture('libc/dbm');

function write(program) {
  return withSystem({}, async (system) => {
    await system.run(program, { args: ['write'] });
    return { '/base.pag': system.files.bytes('/base.pag'), '/base.dir': system.files.bytes('/base.dir') };
  });
}

async function list(program, files, options = {}) {
  return (await withSystem({ files }, (system) => system.run(program, { args: ['list'], ...options })))
    .stdout;
}

it('gives TypeScript the pairs that a program stored', async () => {
  const pairs = readDbm((await write(ours))['/base.pag']);
  expect(pairs.size).toBe(136);
  expect(['key 7', 'key 21', 'key 42', 'empty'].map((key) => pairs.get(key))).toEqual([
    '1',
    undefined,
    'replaced',
    '',
  ]);
});

it('lets a user read a database that only its owner may write', async () => {
  const files = await write(ours);
  expect(await list(ours, files, { uid: 100 })).toBe(await list(ours, files));
});

it('takes a damaged page for an error in TypeScript, and for an empty one in C', async () => {
  const files = { '/base.pag': new Uint8Array(512).fill(0x7f), '/base.dir': '' };
  expect(() => readDbm(files['/base.pag'])).toThrow(/page at byte 0/);
  expect(() => readDbm(new Uint8Array(600))).toThrow(/page at byte 512/);
  expect(await list(ours, files)).toBe('1 0\n');
});

describeWithMedia("dbm files and XENIX's library", () => {
  it('are read by each library as the other wrote them', async () => {
    const theirs = await buildWithXenix('libc/dbm');
    const [ourFiles, theirFiles] = [await write(ours), await write(theirs)];
    const listing = await list(theirs, theirFiles);
    expect(listing.split('\n')).toHaveLength(138);
    expect(await list(ours, theirFiles)).toBe(listing);
    expect(await list(theirs, ourFiles)).toBe(listing);
    expect(readDbm(theirFiles['/base.pag'])).toEqual(readDbm(ourFiles['/base.pag']));
  });
});
