import { execFileSync } from 'node:child_process';
import {
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readExactly } from '../../src/media/medium.js';
import { scratchFolder } from '../support/cli.js';
import { describeNeeding, describeWithCommand, hasCommand } from '../support/needs.js';
import { makeFileSystem } from './make-file-system.js';
import { makeCompress, makeImageDisk, makeTeledisk } from './make-wrappers.js';
import { noise, readMedia, textOf, unwrapped } from './support.js';

const { image } = makeFileSystem({ text: noise(200_000), runs: 'ab'.repeat(3000), short: 'short' });
const run = (command, args, options) =>
  execFileSync(command, args, { stdio: 'pipe', maxBuffer: 1 << 26, ...options });

async function expectSectors(wrapped, raw) {
  const { disk, problems } = await unwrapped(wrapped);
  expect([disk.size, textOf(disk) === raw.toString('latin1'), problems]).toEqual([raw.length, true, []]);
}

function dsktrans(bytes, from, to, ...more) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'in'), bytes);
  run('dsktrans', ['-itype', from, '-otype', to, ...more, 'in', 'out'], { cwd });
  return readFileSync(join(cwd, 'out'));
}

describeWithCommand('dsktrans')('LibDsk', () => {
  it.each(['imd', 'tele'])('writes %s files that we read', async (type) => {
    await expectSectors(dsktrans(image, 'raw', type, '-format', 'ibm360'), image);
  });

  it.each([
    ['ImageDisk', 'imd', () => makeImageDisk(image)],
    ['Teledisk', 'tele', () => makeTeledisk(image)],
    ['advanced Teledisk', 'tele', () => makeTeledisk(image, { packing: 'lzhuf' })],
  ])('reads our %s files as we do', async (_, type, make) => {
    const wrapped = make();
    await expectSectors(wrapped, dsktrans(wrapped, type, 'raw', '-format', 'ibm360'));
  });
});

const samples = process.env.XRUN_FLOPPY_SAMPLES ?? '';

describeNeeding('XRUN_FLOPPY_SAMPLES and dskdump', existsSync(samples) && hasCommand('dskdump'))(
  'samples',
  () => {
    it.each(readdirSync(samples).filter((name) => /\.(imd|td0)$/i.test(name)))(
      '%s agrees with LibDsk',
      async (name) => {
        // LibDsk's raw files have one size of sector, so the sectors are taken from its extended DSK format.
        const cwd = scratchFolder();
        const args = [
          '-itype',
          /imd$/i.test(name) ? 'imd' : 'tele',
          '-otype',
          'edsk',
          join(samples, name),
          'out',
        ];
        run('dskdump', args, { cwd });
        const dsk = readFileSync(join(cwd, 'out'));
        const sectors = [];
        let at = 256;
        for (const units of dsk.subarray(0x34, 0x34 + dsk[0x30] * dsk[0x31]).filter(Boolean)) {
          let next = at + 256;
          const track = Array.from({ length: dsk[at + 0x15] }, (_, index) => ({
            id: dsk[at + 0x1a + 8 * index],
            data: dsk.subarray(next, (next += dsk.readUInt16LE(at + 0x1e + 8 * index))),
          }));
          sectors.push(...track.sort((a, b) => a.id - b.id).map(({ data }) => data));
          at += units * 256;
        }
        const { disk, problems } = await unwrapped(readFileSync(join(samples, name)));
        let position = 0;
        // LibDsk passes on the data of a sector that was read with an error; we count it as unreadable.
        const readable = sectors
          .map((data) => ({ data, start: (position += data.length) - data.length }))
          .filter(({ data, start }) => !disk.hasBadSector(start, data.length));
        const differing = readable.filter(
          ({ data, start }) => !data.equals(readExactly(disk, start, data.length)),
        );
        expect([disk.size, differing.length, problems]).toEqual([position, 0, []]);
        expect(readable.length).toBeGreaterThan(sectors.length * 0.99);
      },
    );
  },
);

describeWithCommand('compress')('compress', () => {
  // Changing kinds of data make it clear its table.
  const data = Buffer.concat([image, Buffer.from(noise(300_000, 2).toLowerCase()), image]);

  it.each([10, 12, 16])('writes %i-bit files that we read', async (bits) => {
    await expectSectors(run('compress', ['-c', '-b', String(bits)], { input: data }), data);
  });

  it('reads the files that our tests make', () => {
    expect(run('compress', ['-dc'], { input: makeCompress(image) }).equals(image)).toBe(true);
  });
});

const LONG = `${'a-long-name-'.repeat(7)}/${'b'.repeat(60)}`;

function expectArchive(command, args) {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, LONG, '..'));
  for (const name of [LONG, 'one']) writeFileSync(join(cwd, name), name);
  linkSync(join(cwd, 'one'), join(cwd, 'two'));
  symlinkSync('one', join(cwd, 'symbolic'));
  const { files, nodes, problems } = readMedia(
    run(command, args, { cwd, input: `one\ntwo\nsymbolic\n${LONG}\n` }),
  );
  expect(files).toEqual({ one: 'one', two: 'one', symbolic: 'one', [LONG]: LONG });
  expect([nodes.one === nodes.two, problems]).toEqual([true, []]);
}

describeWithCommand('tar')("the host's tar", () => {
  it.each(['ustar', 'pax'])('writes %s archives that we read', (format) => {
    expectArchive('tar', ['-cf', '-', `--format=${format}`, '-T', '-']);
  });
  it('writes archives in its own format that we read', () => expectArchive('tar', ['-cf', '-', '-T', '-']));
});

describeWithCommand('cpio')("the host's cpio", () => {
  it.each(['bin', 'odc', 'newc'])('writes %s archives that we read', (format) => {
    expectArchive('cpio', ['-o', '-H', format]);
  });
});
