import { execFileSync } from 'node:child_process';
import { closeSync, existsSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { scratchFolder, startXrun, XRUN } from '../support/cli.js';
import { describeNeeding } from '../support/needs.js';
import { BOX, box } from './support.js';

const EVERY_BYTE = Buffer.from(Array.from({ length: 3_000_000 }, (_, at) => (at * 7) ^ (at >> 9)));
const ENOSPC = 28;

const inShell = (script, cwd = scratchFolder()) =>
  execFileSync('sh', ['-c', script], {
    cwd,
    encoding: 'latin1',
    env: { ...process.env, XRUN_ROOT: '', BOX: `${process.execPath} ${XRUN} ${BOX}` },
  });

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

  it('keep their order when output and errors share a pipe or a file', () => {
    expect(inShell('$BOX both 2>&1')).toBe('abc');
    expect(inShell('(printf "<"; $BOX both; printf ">") >out 2>&1; cat out')).toBe('<abc>');
  });

  it('seek when they are files', () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'in'), '0123456789');
    expect(inShell('$BOX tail 3 <in', cwd)).toBe('789');
  });

  it('raise SIGPIPE when the reader has gone', () => {
    const cwd = scratchFolder();
    inShell('($BOX flood 2>errors; echo $? >status) | head -c 1', cwd);
    expect(['status', 'errors'].map((name) => readFileSync(join(cwd, name), 'latin1'))).toEqual([
      '141\n',
      '',
    ]);
  });

  it('put only the writer to sleep when the reader is slow, while a spinner starves nobody', async () => {
    const { child, written } = startXrun([BOX, 'crowd']);
    child.stdout.pause();
    await vi.waitFor(() => expect(written.stderr).toBe('served\n'), { timeout: 60_000 });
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

describe('signals', () => {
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

  it('hangs up on what the first process leaves behind', () => {
    expect(box('orphan')).toMatchObject({ status: 3, stdout: '' });
  });

  it('waits for the last process, and keeps the status of the first', () => {
    expect(box('orphan nohup')).toMatchObject({ status: 3, stdout: 'still here\n' });
  });
});

describeNeeding('/proc', existsSync('/proc/self/status'))('an idle system', () => {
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
