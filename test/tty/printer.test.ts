import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, it } from 'vitest';
import { fromByteString } from '../../src/base/bytes.js';
import { hostPrinter } from '../../src/platform/node/printer.js';
import { openPrinter } from '../../src/tty/printer.js';
import { itOnPosix } from '../support/needs.js';
import { ManualClock } from './support.js';

const home = process.cwd();
beforeEach(() => process.chdir(mkdtempSync(join(tmpdir(), 'xrun-printer-'))));
afterEach(() => {
  const folder = process.cwd();
  process.chdir(home);
  rmSync(folder, { recursive: true });
});

/** Writes the jobs interleaved, a byte of each in turn. */
async function print(destination, ...jobs) {
  const told = [];
  const printer = hostPrinter(destination, (message) => told.push(message));
  const spool = { printer, clock: new ManualClock(), held: new Set() };
  const channels = jobs.map(() => openPrinter({ spool, names: [] }));
  for (let at = 0; jobs.some((job) => at < job.length); at++) {
    jobs.forEach((job, index) => channels[index].write(fromByteString(job.charAt(at)), at));
  }
  for (const channel of channels) channel.close();
  await printer.finish();
  return {
    told,
    files: Object.fromEntries(readdirSync('.').map((name) => [name, readFileSync(name, 'latin1')])),
  };
}

it('adds whole jobs to a file', async () => {
  expect(await print('out', 'one\xff\f', 'two')).toEqual({ told: [], files: { out: 'one\xff\ftwo' } });
});

it('gives a folder a file for each job that is not empty', async () => {
  expect((await print('.', 'one', '', 'two')).files).toEqual({
    'xrun-print-1.txt': 'one',
    'xrun-print-2.txt': 'two',
  });
});

itOnPosix('runs a command for each job, with the job as input only', async () => {
  const { files } = await print('| (cat; echo .) >> out', '$(touch x)', 'two');
  expect(files).toEqual({ out: '$(touch x).\ntwo.\n' });
});

it('saves a job with nowhere to go beside earlier ones, and says where', async () => {
  writeFileSync('xrun-print-1.txt', 'old');
  const { told, files } = await print(undefined, 'new');
  expect(files).toEqual({ 'xrun-print-1.txt': 'old', 'xrun-print-2.txt': 'new' });
  expect(told).toEqual([expect.stringContaining(join(process.cwd(), 'xrun-print-2.txt'))]);
});

it('saves a job that the command fails on', async () => {
  const { told, files } = await print('|exit 3', 'job');
  expect([told, files]).toEqual([
    [expect.stringMatching(/exit status 3.*saved/)],
    { 'xrun-print-1.txt': 'job' },
  ]);
});

it.each(['missing/out', '|'])('refuses %j at the start', (destination) => {
  expect(() => hostPrinter(destination, () => {})).toThrow(/^--printer/);
});
