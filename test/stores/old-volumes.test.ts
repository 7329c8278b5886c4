import { Volume } from 'memfs';
import { expect, it } from 'vitest';
import { BOX } from '../cli/support.js';
import { boot } from '../api/support.js';
import { O_RDWR } from 'xrun';

/** With the faults of old releases of memfs. scripts/check-package.sh tries real ones. */
function faultyVolume(files) {
  const volume = Volume.fromJSON(files);
  const [read, write] = [volume.readSync.bind(volume), volume.writeSync.bind(volume)];
  const sizeOf = (descriptor) => volume.fstatSync(descriptor).size;
  volume.readSync = (descriptor, view, offset, length, position) =>
    position > sizeOf(descriptor)
      ? sizeOf(descriptor) - position
      : read(descriptor, Buffer.from(view.buffer), offset, length, position);
  volume.writeSync = (descriptor, view, offset, length, position) => {
    const size = sizeOf(descriptor);
    if (position > size) write(descriptor, Buffer.alloc(position - size, '?'), 0, position - size, size);
    return write(descriptor, Buffer.from(view.buffer), offset, length, position);
  };
  return volume;
}

it('a volume that ignores where a view starts serves a program all the same', async () => {
  const text = 'a line of text\n'.repeat(2000);
  const volume = faultyVolume({ '/in': text });
  const system = await boot({ roots: [volume] });
  expect((await system.run(BOX, { args: ['cat', '/in'] })).stdout).toBe(text);
  await system.run(BOX, { args: ['put', '/out'], input: text });
  expect(volume.readFileSync('/out', 'latin1')).toBe(text);
});

it('has nothing past its end, and zeros in its holes', async () => {
  const volume = faultyVolume({ '/file': 'ab' });
  const guest = (await boot({ roots: [volume] })).process();
  const { value: descriptor } = await guest.open('/file', O_RDWR);
  await guest.lseek(descriptor, 5, 0);
  expect(await guest.read(descriptor, 4)).toSucceedWith('');
  expect(await guest.write(descriptor, 'z')).toSucceedWith(1);
  expect(volume.readFileSync('/file', 'latin1')).toBe('ab\0\0\0z');
});
