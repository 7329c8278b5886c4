import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, vi } from 'vitest';
import { EAGAIN } from '../../src/abi/errno.js';
import { projectPath, scratchFolder, startXrun } from '../support/cli.js';
import { onWindows } from '../support/needs.js';

function sharedRecord() {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'data'), new Uint8Array(4));
  return {
    start: (action) => startXrun([projectPath('fixtures/kernel/record'), action], { cwd }),
    value: () => readFileSync(join(cwd, 'data')).readInt32LE(),
  };
}

const untilSaid = ({ written }, text) =>
  vi.waitFor(() => expect(written.stdout).toContain(text), { timeout: 60_000, interval: 10 });

it('four commands each add 1 to a locked record 2,000 times', async () => {
  const { start, value } = sharedRecord();
  const endings = await Promise.all([1, 2, 3, 4].map(() => start('add').ended));
  for (const ending of endings) expect(ending).toMatchObject({ status: 0, stderr: '' });
  expect(value()).toBe(8000);
});

it.each([
  ['ends', (child) => child.stdin.end()],
  ['is killed', (child) => child.kill('SIGKILL')],
])('a lock refuses or delays other commands until its holder %s', async (_, finish) => {
  const { start } = sharedRecord();
  const holder = start('hold');
  await untilSaid(holder, 'locked');
  const waiter = start('wait');
  await untilSaid(waiter, 'asking');
  expect((await start('try').ended).status).toBe(EAGAIN.number);
  await sleep(100);
  expect(waiter.written.stdout).toBe('asking\n');

  finish(holder.child);
  expect(await waiter.ended).toMatchObject({ status: 0, stdout: 'asking\nlocked\n' });
  expect((await start('try').ended).status).toBe(0);
});

it('a lock file made with no permissions excludes other commands', async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'log'), '');
  // Wine serves every command's calls in one process, which the waiting ones keep busy.
  const turns = onWindows ? 15 : 100;
  const script = `for turn in ${'x '.repeat(turns)}; do
    until (umask 777; : >lock) 2>/dev/null; do :; done
    cat log >copy; echo >>copy; cat copy >log; rm -f lock
  done`;
  const endings = await Promise.all(
    [1, 2, 3].map(() => startXrun(['--uid', '100', 'sh', '-c', script], { cwd }).ended),
  );
  for (const ending of endings) expect(ending).toMatchObject({ status: 0, stderr: '' });
  expect(readFileSync(join(cwd, 'log')).length).toBe(3 * turns);
});
