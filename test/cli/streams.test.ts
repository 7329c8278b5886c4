import { execSync } from 'node:child_process';
import { closeSync, existsSync, openSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { scratchFolder, startXrun, XRUN } from '../support/cli.js';
import { describeNeeding, describeOnPosix, onWindows } from '../support/needs.js';
import { BOX, box } from './support.js';

const EVERY_BYTE = Buffer.from(Array.from({ length: 3_000_000 }, (_, at) => (at * 7) ^ (at >> 9)));
const ENOSPC = 28;

async function startAndAwait(args, text) {
  const running = startXrun([BOX, ...args]);
  await vi.waitFor(() => expect(running.written.stdout).toContain(text), { timeout: 60_000 });
  return running;
}

describe('standard streams', () => {
  it.each([[[]], [['--deterministic']]])('pass every byte through pipes, with options %j', (options) => {
    expect(box('cat', options, { input: EVERY_BYTE, encoding: undefined }).stdout.equals(EVERY_BYTE)).toBe(
      true,
    );
  });

  it('pass on what has come before the input ends', async () => {
    const { child, written, ended } = startXrun([BOX, 'cat']);
    child.stdin.write('first');
    await vi.waitFor(() => expect(written.stdout).toBe('first'), { timeout: 60_000 });
    child.stdin.end(' last');
    expect(await ended).toMatchObject({ status: 0, stdout: 'first last' });
  });

  it('do not keep xrun waiting for input that nobody reads', async () => {
    expect((await startXrun([BOX, 'exit', '4']).ended).status).toBe(4);
  });

  it('let other processes run while one waits for input', async () => {
    const { child, written, ended } = startXrun([
      '/bin/sh',
      '-c',
      '(sleep 1; echo meanwhile) & read line; echo $line',
    ]);
    await vi.waitFor(() => expect(written.stdout).toBe('meanwhile\n'), { timeout: 60_000 });
    child.stdin.end('at last\n');
    expect(await ended).toMatchObject({ status: 0, stdout: 'meanwhile\nat last\n' });
  });

  it('keep their order when output and errors share a pipe', () => {
    const cwd = scratchFolder();
    const joined = (words) =>
      execSync(`"${process.execPath}" "${XRUN}" ${words} 2>&1`, { cwd, encoding: 'latin1' });
    expect(joined(`"${BOX}" both`)).toBe('abc');
    const long = 'x'.repeat(100_000);
    writeFileSync(join(cwd, 'long'), long);
    writeFileSync(join(cwd, 'job'), 'for n in 1 2 3; do tee <long; echo $n >&2; echo -; tee <long >&2; done');
    expect(joined('./job').replaceAll(long, 'L').replaceAll('\n', '')).toBe('L1-LL2-LL3-L');
  });

  it('keep their order and their place when output and errors share a file', () => {
    const path = join(scratchFolder(), 'out');
    const file = openSync(path, 'w');
    writeSync(file, '<');
    box('both', [], { stdio: ['pipe', file, file] });
    writeSync(file, '>');
    closeSync(file);
    expect(readFileSync(path, 'latin1')).toBe('<abc>');
  });

  it('seek when they are files', () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'in'), '0123456789');
    const file = openSync(join(cwd, 'in'), 'r');
    expect(box('tail 3', [], { stdio: [file, 'pipe', 'pipe'] }).stdout).toBe('789');
    closeSync(file);
  });

  it('raise SIGPIPE when the reader has gone', async () => {
    const { child, ended } = startXrun([BOX, 'flood']);
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await ended).toMatchObject({ status: 141, stderr: '' });
  });

  it('put only the writer to sleep when the reader is slow, while a spinner starves nobody', async () => {
    const path = join(scratchFolder(), 'errors');
    // On Windows, one pipe waits its turn behind the other.
    const errors = onWindows ? openSync(path, 'w') : 'pipe';
    const { child, written } = startXrun([BOX, 'crowd'], { stdio: ['pipe', 'pipe', errors] });
    if (onWindows) closeSync(errors);
    const said = () => (onWindows ? readFileSync(path, 'latin1') : written.stderr);
    child.stdout.pause();
    await vi.waitFor(() => expect(said()).toBe('served\n'), { timeout: 60_000 });
    child.stdout.resume();
    await new Promise((resolve) => child.on('close', resolve));
    expect(written.stdout.length).toBeLessThan(2_000_000);
  });
});

describeNeeding('/dev/full', existsSync('/dev/full'))('a full disk under standard output', () => {
  it('is ENOSPC', () => {
    const full = openSync('/dev/full', 'w');
    expect(box('flood', [], { stdio: ['ignore', full, 'pipe'] }).status).toBe(ENOSPC);
    closeSync(full);
  });
});

describeOnPosix('signals', () => {
  it.each([
    ['spin', 'SIGINT', { status: 130, stderr: '' }],
    ['catch', 'SIGINT', { status: 7, stdout: 'ready\ninterrupted\n' }],
    ['pause', 'SIGTERM', { status: 143 }],
    ['pause', 'SIGHUP', { status: 129 }],
    ['stubborn', 'SIGTERM', { status: 143 }],
  ])('a guest in %s gets %s', async (job, signal, result) => {
    const { child, ended } = await startAndAwait([job], 'ready');
    child.kill(signal);
    expect(await ended).toMatchObject(result);
  });
});

describe('the end of a run', () => {
  it('hangs up on what the first process leaves behind', () => {
    expect(box('orphan')).toMatchObject({ status: 3, stdout: '' });
  });

  it('waits for the last process, and keeps the status of the first', () => {
    expect(box('orphan nohup')).toMatchObject({ status: 3, stdout: 'still here\n' });
  });
});

describeNeeding('/proc', !onWindows && existsSync('/proc/self/status'))('an idle system', () => {
  it('is not woken', async () => {
    const { child } = await startAndAwait(['pause'], 'ready');
    const wakings = () =>
      Number(
        /^voluntary_ctxt_switches:\s*(\d+)/m.exec(readFileSync(`/proc/${child.pid}/status`, 'latin1'))[1],
      );
    const state = () => /^State:\s*(\w)/m.exec(readFileSync(`/proc/${child.pid}/status`, 'latin1'))[1];
    await vi.waitFor(
      async () => {
        const before = wakings();
        await new Promise((resolve) => setTimeout(resolve, 500));
        expect([wakings() - before, state()]).toEqual([0, 'S']);
      },
      { timeout: 20_000 },
    );
  });
});
