import { expect, it, onTestFinished, vi } from 'vitest';
import { blankFloppy, isFull, putFiles, readFile } from '../../tools/oracle/floppies.js';
import { askRealKernel } from '../../tools/oracle/oracle.js';
import { faultsIn } from '../media/make-file-system.js';
import { scratchFolder } from '../support/cli.js';
import { describeWithOracle } from '../support/needs.js';

it('makes a sound floppy, and reads its files back', () => {
  const image = blankFloppy();
  const large = Uint8Array.from({ length: 400_000 }, (_, at) => at % 251);
  putFiles(image, new Map(Object.entries({ large, small: large })));
  putFiles(image, new Map([['small', Buffer.from('replaced')]]));
  expect(faultsIn(Buffer.from(image))).toEqual([]);
  expect(isFull(image)).toBe(false);
  expect(Buffer.compare(readFile(image, 'large', expect.unreachable), large)).toBe(0);
  expect(Buffer.from(readFile(image, 'small', expect.unreachable)).toString()).toBe('replaced');
});

it('names the file that does not fit', () => {
  const files = new Map([['huge', new Uint8Array(1_300_000).fill(1)]]);
  expect(() => putFiles(blankFloppy(), files)).toThrow('no room for huge');
});

describeWithOracle('the oracle', () => {
  it.each([
    ['PATH', 'qemu-system-i386 is not installed'],
    ['XENIX_MEDIA', 'npm run media'],
  ])('says what is missing from %s', async (variable, message) => {
    onTestFinished(() => void vi.unstubAllEnvs());
    vi.stubEnv(variable, scratchFolder());
    await expect(askRealKernel({ commands: 'echo' })).rejects.toThrow(message);
  });

  it("gives the 386's output and status, and tells of a full floppy", async () => {
    const commands = 'echo start; dd if=one of=two bs=20k 2>/dev/null; exit 3';
    const files = [['one', new Uint8Array(1_150_000).fill(1)]];
    const { output, status, problems } = await askRealKernel({ commands, files, processor: 386 });
    expect([String(output), status]).toEqual(['start\n', 3]);
    expect(problems).toEqual([expect.stringContaining('full')]);
  });
});
