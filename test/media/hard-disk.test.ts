import { expect, it } from 'vitest';
import { writableDeviceDisk } from '../../src/media/device-disk.js';
import { makeFileSystem, makeHardDisk } from './make-file-system.js';
import { memoryDisk, noise, readMedia, textOf, unwrapped } from './support.js';

const ROOT = { kernel: noise(60_000) };
const USER = { notes: 'notes' };
const [root, user] = [ROOT, USER].map((files) => makeFileSystem(files, { blocks: 100 }).image);
const swap = Buffer.alloc(20 * 1024);
const divided = (more) => makeHardDisk([{ divisions: [root, swap, user], ...more }]);

it.each([{}, { old: true }, { badTrack: 15 }, { badTrack: 12 }])(
  'opens a division by its number: %j',
  (more) => {
    const bytes = divided(more);
    expect(readMedia({ bytes, part: '0' })).toMatchObject({ files: ROOT, problems: [] });
    expect(readMedia({ bytes, part: '2' }).files).toEqual(USER);
  },
);

it('lists the choices when there are several, or the number is wrong', () => {
  expect(() => readMedia(divided())).toThrow(
    'a: it has 2 file systems; choose one of:\n  a@0  division 0 of partition 1, 100 KiB\n  a@2  division 2',
  );
  expect(() => readMedia({ bytes: divided(), part: '5' })).toThrow(/no part 5.*a@1/s);
  expect(() => readMedia({ bytes: divided(), part: '1' })).toThrow('a@1: it is empty');
  expect(() => readMedia({ bytes: root, part: '0' })).toThrow('leave out @0');
});

it('needs no number for the only file system', () => {
  expect(readMedia(makeHardDisk([{ divisions: [swap, user] }])).files).toEqual(USER);
});

it('opens a dump of one partition, and a disk whose table hides the geometry', () => {
  expect(readMedia({ bytes: divided().subarray(17 * 512), part: '2' }).files).toEqual(USER);
  expect(readMedia({ bytes: divided().fill(0xff, 451, 454), part: '2' }).files).toEqual(USER);
});

it('opens partitions that are not divided, alone or beside one that is', () => {
  expect(readMedia({ bytes: makeHardDisk([root, user]), part: '2' }).files).toEqual(USER);
  const bytes = makeHardDisk([root, { divisions: [swap, user] }]);
  expect(readMedia({ bytes, part: '1' }).files).toEqual(ROOT);
  expect(readMedia({ bytes, part: '2.1' }).files).toEqual(USER);
});

it('writes a division through its spare track, and never past its end', async () => {
  const bytes = divided({ badTrack: 15 });
  const device = writableDeviceDisk({ name: 'a', disk: memoryDisk(bytes), part: '0' });
  const data = noise(root.length + 5000, 7);
  expect(device.write(0, Buffer.from(data))).toBe(root.length);
  expect(textOf((await unwrapped(bytes, '0')).disk)).toBe(data.slice(0, root.length));
  expect(textOf((await unwrapped(bytes, '1')).disk)).toBe(swap.toString());
  expect(bytes[15 * 17 * 512]).toBe(0xbd);
});
