import { gzipSync } from 'node:zlib';
import { expect, it, onTestFinished } from 'vitest';
import { createSystem } from 'xrun';
import { makeTar } from '../media/make-archives.js';
import { makeFileSystem } from '../media/make-file-system.js';

async function open(options) {
  const system = await createSystem({ onWarning: (message) => expect.fail(message), ...options });
  onTestFinished(() => system.close());
  return system;
}
const tarOf = (name, data) => makeTar([{ name, data }]);
const shell = async (system, script) => (await system.run('/bin/sh', { args: ['-c', script] })).stdout;

it('lays bytes over the root and mounts them, and leaves them as they were', async () => {
  const floppy = makeFileSystem({ note: 'from the floppy' }).image;
  const before = Buffer.from(floppy);
  const system = await open({
    roots: [floppy, Uint8Array.from(gzipSync(tarOf('more', ', packed'))).buffer],
    mounts: [{ host: { name: 'data.tar', content: tarOf('file', ', mounted') }, guest: '/data' }],
  });
  expect(await shell(system, 'cat /note /more /data/file; echo >/note')).toBe(
    'from the floppy, packed, mounted',
  );
  expect(Buffer.compare(floppy, before)).toBe(0);
});

it('orders a pile by its names, or as given if it has none', async () => {
  const [one, two] = [tarOf('file', 'one'), tarOf('file', 'two')];
  const named = [
    { name: 'disk10.tar', content: two },
    { name: 'disk9.tar', content: one },
  ];
  expect((await open({ roots: [named] })).files.text('/file')).toBe('two');
  expect((await open({ roots: [[two, one]] })).files.text('/file')).toBe('one');
});

it('writes to the bytes of a device, and changes floppies', async () => {
  const floppies = [new Uint8Array(1024), new Uint8Array(1024)];
  const system = await open({ devices: [{ guest: '/dev/fd0', host: floppies }] });
  await shell(system, 'echo first >/dev/rfd0');
  expect(system.nextFloppy()).toBe('disk 2');
  await shell(system, 'echo other >/dev/rfd0');
  expect(floppies.map((bytes) => Buffer.from(bytes).toString('latin1', 0, 5))).toEqual(['first', 'other']);
});

it('names what it refuses', async () => {
  const content = new Uint8Array(4096).fill(7);
  await expect(open({ roots: [{ name: 'odd.img', content }] })).rejects.toThrow(/^odd\.img: /);
  await expect(open({ roots: [new Blob([content])] })).rejects.toThrow(/not a Blob: .*arrayBuffer/);
});
