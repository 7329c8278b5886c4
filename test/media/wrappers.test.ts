import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { writableDeviceDisk } from '../../src/media/device-disk.js';
import { openMedia } from '../../src/media/open-media.js';
import { makeTar } from './make-archives.js';
import { makeFileSystem } from './make-file-system.js';
import { makeCompress, makeCompressBomb, makeImageDisk, makeTeledisk } from './make-wrappers.js';
import { memoryDisk, noise, readMedia, textOf, unwrapped } from './support.js';

const FILES = { first: noise(20_000), last: noise(60_000, 2), short: 'short' };
const { image } = makeFileSystem(FILES, { blocks: 108 });

describe.each(
  Object.entries({
    gzip: gzipSync,
    'gzip in two members': (bytes) =>
      Buffer.concat([bytes.subarray(0, 9999), bytes.subarray(9999)].map((part) => gzipSync(part))),
    'padded gzip': (bytes) => Buffer.concat([gzipSync(bytes), Buffer.alloc(50_000)]),
    'compress, 12 bits': makeCompress,
    'compress, 16 bits': (bytes) => makeCompress(bytes, 16),
    zip: (bytes) => zipSync({ 'README.TXT': Buffer.from('hello'), 'DISK.IMG': bytes }),
    'stored zip': (bytes) => zipSync({ disk: bytes }, { level: 0 }),
    ImageDisk: makeImageDisk,
    'double-stepped ImageDisk': (bytes) => makeImageDisk(bytes, {}, 2),
    'padded ImageDisk': (bytes) => Buffer.concat([makeImageDisk(bytes), Buffer.alloc(77, 0x1a)]),
    Teledisk: makeTeledisk,
    'advanced Teledisk': (bytes) => makeTeledisk(bytes, { packing: 'lzhuf' }),
    'advanced Teledisk 1': (bytes) => makeTeledisk(bytes, { packing: 'lzw' }),
    'ImageDisk in compress in zip in gzip': (bytes) =>
      gzipSync(zipSync({ disk: makeCompress(makeImageDisk(bytes)) })),
  }),
)('%s', (name, wrap) => {
  const wrapped = Buffer.from(wrap(image));

  it('gives the same sectors, and cannot be written', () => {
    const { disk, problems } = unwrapped(wrapped);
    expect([textOf(disk) === image.toString('latin1'), problems]).toEqual([true, []]);
    expect(() => writableDeviceDisk({ name: 'a', disk: memoryDisk(wrapped) })).toThrow('add :ro');
  });

  if (/\bzip|padded/.test(name)) return;
  it('keeps the files that come before a cut', () => {
    const { files, problems } = readMedia(wrapped.subarray(0, wrapped.length * 0.6));
    expect(files).toEqual({ first: FILES.first, last: 'EIO', short: 'EIO' });
    expect(problems).toContainEqual(expect.stringContaining('a: /last: '));
  });
});

it('notices a changed byte under a checksum', () => {
  for (const wrapped of [gzipSync(image, { level: 0 }), zipSync({ disk: image }, { level: 0 })]) {
    wrapped[50_000] ^= 1;
    expect(readMedia(wrapped).problems).toEqual([expect.stringContaining('fail their checksum')]);
  }
  const teledisk = makeTeledisk(image);
  teledisk[teledisk.indexOf(FILES.first.slice(0, 20))] ^= 1;
  expect(readMedia(teledisk).problems).toEqual(['a: /first: a sector is unreadable']);
});

it('reports an unreadable sector under a compress file that was written to a floppy', () => {
  const { problems } = unwrapped(makeImageDisk(makeCompress(image), { 5: 'error' }));
  expect(problems).toEqual([expect.stringContaining('the compressed data is damaged')]);
});

it('keeps later tracks in place when one is missing', () => {
  const flaws = Object.fromEntries(Array.from({ length: 9 }, (_, index) => [27 + index, 'absent']));
  expect(readMedia(makeImageDisk(image, flaws)).files).toEqual({ ...FILES, first: 'EIO' });
});

describe('a zip file of several floppies', () => {
  const tar = (data) => makeTar([{ name: 'short', data }]);
  const bytes = zipSync({ 'disk10.img': tar('ten'), 'disk9.img': tar('nine'), 'n1.img': image });

  it('is one tree, with file systems first and then in order of name', () => {
    expect(readMedia(bytes).files).toEqual({ ...FILES, short: 'ten' });
  });

  it('gives one floppy by number', () => {
    expect(readMedia({ bytes, part: '2' }).files).toEqual({ short: 'nine' });
    expect(() => unwrapped(bytes)).toThrow('a@3  a(disk10.img)');
  });
});

describe('refusals', () => {
  it('say what is wrong', () => {
    expect(() => readMedia(Buffer.alloc(0))).toThrow('a: it is empty');
    expect(() => readMedia(gzipSync(noise(5000)))).toThrow('what its gzip wrapper holds is not a XENIX');
    expect(() => readMedia(zipSync({ disk: image }).subarray(0, 5000))).toThrow('cut short');
    expect(() => readMedia(Buffer.alloc(2048).fill('fdffff', 512, 515, 'hex'))).toThrow('a DOS floppy');
    expect(() => readMedia(Buffer.alloc(2048).fill('6bea', 18, 20, 'hex'))).toThrow('dump or backup');
    const imploded = Buffer.from(zipSync({ disk: image }));
    imploded[imploded.lastIndexOf('PK\x01\x02') + 10] = 6;
    expect(() => readMedia(imploded)).toThrow('unzip it first');
  });

  it('come past four wrappers', () => {
    const wrap = (bytes, depth) => (depth === 0 ? bytes : gzipSync(wrap(bytes, depth - 1)));
    expect(readMedia(wrap(image, 4)).files).toEqual(FILES);
    expect(() => readMedia(wrap(image, 5))).toThrow('wrapped more than 4 deep');
  });

  it('come before unpacking a zip file that claims too much', () => {
    const zip = Buffer.from(zipSync({ disk: image }));
    zip.writeUInt32LE(600 << 20, zip.lastIndexOf('PK\x01\x02') + 24);
    expect(() => readMedia(zip)).toThrow('more than 512 MiB');
    const many = Object.fromEntries(Array.from({ length: 1001 }, (_, index) => [index, new Uint8Array(1)]));
    expect(() => readMedia(zipSync(many, { level: 0 }))).toThrow('more than 1000 zip members');
  });

  it('come for compress, where a member of a tar file costs only itself', () => {
    expect(() => readMedia(makeCompressBomb())).toThrow('more than 512 MiB');
    const tar = makeTar([{ name: 'bomb', data: makeCompressBomb(), compressed: true }, { name: 'good' }]);
    expect(readMedia(tar)).toMatchObject({
      files: { bomb: 'EIO', good: '' },
      problems: [expect.stringContaining('512 MiB')],
    });
  });

  it('come early in a gzip file that unpacks to too much', () => {
    const bomb = Buffer.concat(Array(2000).fill(gzipSync(Buffer.alloc(4 << 20))));
    const whole = memoryDisk(bomb);
    let bytesRead = 0;
    const read = (position, target) => ((bytesRead += target.length), whole.read(position, target));
    expect(() => openMedia([{ name: 'a', disk: { size: bomb.length, read } }], () => {})).toThrow('512 MiB');
    expect(bytesRead).toBeLessThan(bomb.length / 20);
  });
});
