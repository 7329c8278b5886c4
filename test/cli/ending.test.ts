import { execFileSync, spawnSync } from 'node:child_process';
import { closeSync, constants, existsSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { constants as os } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, onTestFinished, vi } from 'vitest';
import { projectPath, scratchFolder, startXrun, XRUN } from '../support/cli.js';
import { describeNeeding, describeOnPosix } from '../support/needs.js';
import { Window } from '../tty/window.js';
import { BOX } from './support.js';

/** fixtures/command/linger.c explains the steps. */
const LINGER = projectPath('fixtures/command/linger');
const PATIENCE = { timeout: 60_000 };

/** Starts it with a saved folder, and stops reading the streams named once it is running. */
async function start(steps, options = [], stalled = [], cwd = scratchFolder()) {
  const saved = join(scratchFolder(), 'saved');
  const { child, written, ended } = startXrun(['--save', saved, ...options, LINGER, steps], { cwd });
  const status = new Promise((resolve) =>
    child.on('exit', (code, signal) => resolve(code ?? 128 + os.signals[signal])),
  );
  await new Promise((resolve) => child.stdout.once('data', resolve));
  for (const name of stalled) child[name].pause();
  onTestFinished(() => stalled.forEach((name) => child[name].destroy()));
  // The pipes fill meanwhile. Were they not full yet, the test would only be weaker.
  await sleep(400);
  function expectInOrder() {
    const lines = readFileSync(join(saved, 'journal'), 'utf8').trim().split('\n').length;
    expect(Number(readFileSync(join(saved, 'seal'), 'utf8').split(' ')[1])).toBe(lines);
  }
  return { child, written, ended, status, expectInOrder, cwd };
}

function namedPipe(cwd) {
  execFileSync('mkfifo', ['pipe'], { cwd });
  return join(cwd, 'pipe');
}

describeOnPosix('one signal ends xrun, and leaves a saved folder in order', () => {
  it.each([
    ['output is stalled', 'f', [], 'SIGTERM', 143],
    ['output is stalled', 'f', ['--deterministic'], 'SIGINT', 130],
    ['the guest ignores it and output is stalled', 'if', ['--deterministic', '--trace'], 'SIGTERM', 143],
    ['the handler writes to stalled output', 'cf', [], 'SIGINT', 130],
    ['the trace is stalled', 't', ['--trace'], 'SIGHUP', 129],
    ['the trace is stalled', 't', ['--trace', '--seed=1'], 'SIGINT', 130],
    ['the guest has ended and output is stalled', 'w'.repeat(100), [], 'SIGTERM', 143],
    ['input never comes', 'r', ['--deterministic'], 'SIGTERM', 143],
    ['a daemon is left', 'dz', [], 'SIGINT', 130],
  ])('when %s: case %#', async (_when, steps, options, signal, expected) => {
    const { child, status, expectInOrder } = await start(steps, options, ['stdout', 'stderr']);
    child.kill(signal);
    expect(await status).toBe(expected);
    expectInOrder();
  });

  it('when the trace goes to a named pipe that is stalled', async () => {
    const cwd = scratchFolder();
    const reader = openSync(namedPipe(cwd), constants.O_RDONLY | constants.O_NONBLOCK);
    const { child, status, expectInOrder } = await start('t', ['--trace-file', 'pipe'], [], cwd);
    child.kill('SIGTERM');
    expect(await status).toBe(143);
    expectInOrder();
    closeSync(reader);
  });

  it.each(['|exec sleep 100', 'pipe'])(
    'when the printer %s is stalled, and saves the jobs',
    async (printer) => {
      const cwd = scratchFolder();
      namedPipe(cwd);
      const { child, status, written, expectInOrder } = await start('pp', ['--printer', printer], [], cwd);
      child.kill('SIGTERM');
      expect(await status).toBe(143);
      expectInOrder();
      expect([1, 2].map((job) => readFileSync(join(cwd, `xrun-print-${job}.txt`), 'latin1'))).toEqual([
        'page',
        'page',
      ]);
      await vi.waitFor(() => expect(written.stderr).toMatch(/told to stop.*xrun-print-2/), PATIENCE);
    },
  );
});

describeNeeding('Linux', process.platform === 'linux')('a terminal whose output is stopped', () => {
  it('does not keep SIGTERM from ending xrun', async () => {
    const window = Window.ofXrun(['--trace', LINGER, 't']);
    await window.type('', 'getpid');
    window.pty.write('\x13');
    await sleep(400);
    const pid = Number(readFileSync(join(window.folder, 'pid'), 'latin1'));
    process.kill(pid, 'SIGTERM');
    await vi.waitFor(() => expect(existsSync(`/proc/${pid}`)).toBe(false), PATIENCE);
    await window.type('\x11', '[status 143, restored]');
  });
});

describeOnPosix('processes that outlive the first', () => {
  it('are named, and end at SIGINT', async () => {
    const { child, written, status } = await start('d');
    await vi.waitFor(
      () => expect(written.stderr).toMatch(/waiting for 1 process .*\(linger\); Ctrl-C/),
      PATIENCE,
    );
    child.kill('SIGINT');
    expect(await status).toBe(3);
  });

  it('end at Ctrl-C when the guest has had the keyboard', async () => {
    const window = Window.ofXrun([LINGER, 'kd']);
    await window.type('', 'ready');
    await window.type('\r', 'Ctrl-C');
    await window.type('\x03', '[status 3, restored]');
  });
});

it('schedules alike with --deterministic, whether input comes from a file or in drips', async () => {
  const [cwd, input] = [scratchFolder(), 'abcdefghij'.repeat(20)];
  const args = ['--deterministic', '--trace=read', LINGER, 's'];
  writeFileSync(join(cwd, 'in'), input);
  const file = openSync(join(cwd, 'in'), 'r');
  const steady = await startXrun(args, { stdio: [file, 'pipe', 'pipe'] }).ended;
  closeSync(file);
  const { child, written, ended } = startXrun(args);
  await vi.waitFor(
    () => expect(written.stdout + written.stderr !== '' || process.platform === 'win32').toBe(true),
    PATIENCE,
  );
  for (const piece of input.match(/.{1,7}/g)) await sleep(5, child.stdin.write(piece));
  child.stdin.end();
  expect(steady.stdout).toMatch(/p.*c.*p/);
  expect(await ended).toEqual(steady);
});

it('loses nothing to a slow reader when no signal comes', async () => {
  const { child, ended } = await start('w'.repeat(200), ['--deterministic'], ['stdout']);
  child.stdout.resume();
  expect((await ended).stdout).toHaveLength('ready\n'.length + 200 * 4096);
});

describeNeeding('Linux', process.platform === 'linux')('under ulimit -v', () => {
  const limited = (kilobytes, ...options) =>
    spawnSync(
      'sh',
      ['-c', `ulimit -v ${kilobytes}; exec "$@"`, 'sh', process.execPath, XRUN, ...options, BOX, 'exit', '5'],
      {
        cwd: scratchFolder(),
        encoding: 'latin1',
      },
    );

  it('says how much it needs, and runs in that', () => {
    const script = 'fs.readFileSync("/proc/self/status", "latin1").match(/VmSize:\\s*(\\d+)/)[1]';
    const nodeAlone = Number(execFileSync(process.execPath, ['-p', script], { encoding: 'latin1' }));
    const { status, stderr } = limited(nodeAlone + 600_000, '--max-memory=1G');
    expect([status, stderr]).toEqual([125, expect.stringMatching(/^xrun: too little memory: ulimit -v is/)]);
    expect(limited(Number(/at least (\d+)/.exec(stderr)[1]) + 300_000, '--max-memory=1G').status).toBe(5);
    expect(limited(nodeAlone + 600_000).status).toBe(5);
  });
});

describeOnPosix('with --deterministic', () => {
  it('leaves the input that was not asked for', () => {
    const script = 'printf abc | { "$@" >/dev/null 2>&1; cat; }';
    const args = ['-c', script, 'sh', process.execPath, XRUN, '--deterministic', LINGER, 'k'];
    expect(execFileSync('sh', args, { cwd: scratchFolder(), encoding: 'latin1' })).toBe('bc');
  });
});
