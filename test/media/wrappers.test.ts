import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { writableDeviceDisk } from '../../src/media/device-disk.js';
import { imagesInFile } from '../../src/media/piles/find-images.js';
import { makeTar } from './make-archives.js';
import { makeFileSystem } from './make-file-system.js';
import { makeCompress, makeCompressBomb, makeImageDisk, makeTeledisk } from './make-wrappers.js';
import { memoryDisk, noise, readWrapped, textOf, unwrapped } from './support.js';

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

  it('gives the same sectors, and cannot be written', async () => {
    const { disk, problems } = await unwrapped(wrapped);
    expect([textOf(disk) === image.toString('latin1'), problems]).toEqual([true, []]);
    expect(() => writableDeviceDisk({ name: 'a', disk: memoryDisk(wrapped) })).toThrow('add :ro');
  });

  if (/\bzip|padded/.test(name)) return;
  it('keeps the files that come before a cut', async () => {
    const { files, problems } = await readWrapped(wrapped.subarray(0, wrapped.length * 0.6));
    expect(files).toEqual({ first: FILES.first, last: 'EIO', short: 'EIO' });
    expect(problems).toContainEqual(expect.stringContaining('a: /last: '));
  });
});

it('notices a changed byte under a checksum', async () => {
  for (const wrapped of [gzipSync(image, { level: 0 }), zipSync({ disk: image }, { level: 0 })]) {
    wrapped[50_000] ^= 1;
    expect((await readWrapped(wrapped)).problems).toEqual([expect.stringContaining('fail their checksum')]);
  }
  const teledisk = makeTeledisk(image);
  teledisk[teledisk.indexOf(FILES.first.slice(0, 20))] ^= 1;
  expect((await readWrapped(teledisk)).problems).toEqual(['a: /first: a sector is unreadable']);
});

it('reports an unreadable sector under a compress file that was written to a floppy', async () => {
  const { problems } = await unwrapped(makeImageDisk(makeCompress(image), { 5: 'error' }));
  expect(problems).toEqual([expect.stringContaining('the compressed data is damaged')]);
});

it('keeps later tracks in place when one is missing', async () => {
  const flaws = Object.fromEntries(Array.from({ length: 9 }, (_, index) => [27 + index, 'absent']));
  expect((await readWrapped(makeImageDisk(image, flaws))).files).toEqual({ ...FILES, first: 'EIO' });
});

describe('a zip file of several floppies', () => {
  const tar = (data) => makeTar([{ name: 'short', data }]);
  const bytes = zipSync({ 'disk10.img': tar('ten'), 'disk9.img': tar('nine'), 'n1.img': image });

  it('is one tree, with file systems first and then in order of name', async () => {
    expect((await readWrapped(bytes)).files).toEqual({ ...FILES, short: 'ten' });
  });

  it('gives one floppy by number', async () => {
    expect((await readWrapped({ bytes, part: '2' })).files).toEqual({ short: 'nine' });
    await expect(unwrapped(bytes, '4')).rejects.toThrow('a@3  a(disk10.img)');
  });
});

describe('refusals', () => {
  it('say what is wrong', async () => {
    await expect(readWrapped(Buffer.alloc(0))).rejects.toThrow('a: it is empty');
    await expect(readWrapped(gzipSync(noise(5000)))).rejects.toThrow(
      'what its gzip wrapper holds is not a XENIX',
    );
    await expect(readWrapped(zipSync({ disk: image }).subarray(0, 5000))).rejects.toThrow('cut short');
    await expect(readWrapped(Buffer.alloc(2048).fill('fdffff', 512, 515, 'hex'))).rejects.toThrow(
      'a DOS floppy',
    );
    await expect(readWrapped(Buffer.alloc(2048).fill('6bea', 18, 20, 'hex'))).rejects.toThrow(
      'dump or backup',
    );
    const imploded = Buffer.from(zipSync({ disk: image }));
    imploded[imploded.lastIndexOf('PK\x01\x02') + 10] = 6;
    await expect(readWrapped(imploded)).rejects.toThrow('unzip it first');
  });

  it('come past four wrappers', async () => {
    const wrap = (bytes, depth) => (depth === 0 ? bytes : gzipSync(wrap(bytes, depth - 1)));
    expect((await readWrapped(wrap(image, 4))).files).toEqual(FILES);
    await expect(readWrapped(wrap(image, 5))).rejects.toThrow('wrapped more than 4 deep');
  });

  it('come before unpacking a zip file that claims too much', async () => {
    const zip = Buffer.from(zipSync({ disk: image }));
    zip.writeUInt32LE(600 << 20, zip.lastIndexOf('PK\x01\x02') + 24);
    await expect(readWrapped(zip)).rejects.toThrow('more than 512 MiB');
    const many = Object.fromEntries(Array.from({ length: 1001 }, (_, index) => [index, new Uint8Array(1)]));
    await expect(readWrapped(zipSync(many, { level: 0 }))).rejects.toThrow('more than 1000 members');
  });

  it('come for compress, where a member of a tar file costs only itself', async () => {
    await expect(readWrapped(makeCompressBomb())).rejects.toThrow('more than 512 MiB');
    const tar = makeTar([{ name: 'bomb', data: makeCompressBomb(), compressed: true }, { name: 'good' }]);
    expect(await readWrapped(tar)).toMatchObject({
      files: { bomb: 'EIO', good: '' },
      problems: [expect.stringContaining('512 MiB')],
    });
  });

  it('come early in a gzip file that unpacks to too much', async () => {
    const bomb = Buffer.concat(Array(2000).fill(gzipSync(Buffer.alloc(4 << 20))));
    const whole = memoryDisk(bomb);
    let bytesRead = 0;
    const read = (position, target) => ((bytesRead += target.length), whole.read(position, target));
    await expect(imagesInFile({ name: 'a', disk: { size: bomb.length, read } }, {})).rejects.toThrow(
      '512 MiB',
    );
    expect(bytesRead).toBeLessThan(bomb.length / 20);
  });
});
