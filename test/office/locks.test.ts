// XRUN_FULL_OFFICE=1 gives each clerk 500 updates, and kills many more.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import { heard, startServer } from './support.js';

const CLERKS = 32;
const [UPDATES, KILLS] = process.env.XRUN_FULL_OFFICE ? [500, 100] : [20, 6];
const LOCKS = ['record', 'semaphore', 'pidfile'];

/** The new totals that a clerk has printed whole. */
const totalsOf = ({ written }) => (written.stdout.match(/\d+\n/g) ?? []).map(Number);

/** Each clerk is a client of its own. One that is killed is followed by another, which makes the rest of its updates. */
async function keepBooks(lock, clerks, kills) {
  const server = await startServer();
  const random = seededRandom(LOCKS.indexOf(lock) + 2);
  const moments = Array.from({ length: kills }, () => random(clerks * UPDATES * 0.8)).sort((a, b) => a - b);
  const working = new Set();
  const acknowledged = [];
  let [heardOf, killed] = [0, 0];
  const onProgress = (bytes) => {
    heardOf += String(bytes).split('\n').length - 1;
    for (; heardOf > moments[0] && working.size > 0; moments.shift()) {
      const victim = [...working][random(working.size)];
      working.delete(victim);
      victim.child.kill('SIGKILL');
    }
  };
  const hire = async (count) => {
    const clerk = server.start(['./clerk', lock, String(count)]);
    await heard(clerk, 'ready');
    return clerk;
  };
  const work = async (clerk, count) => {
    working.add(clerk);
    clerk.child.stdout.on('data', onProgress);
    clerk.child.stdin.write('\n');
    const { status, signal } = await clerk.ended;
    working.delete(clerk);
    const totals = totalsOf(clerk);
    acknowledged.push(...totals);
    if (!signal) return expect([status, totals.length]).toEqual([0, count]);
    killed++;
    if (totals.length < count) await work(await hire(count - totals.length), count - totals.length);
  };
  const staff = await Promise.all(Array.from({ length: clerks }, () => hire(UPDATES)));
  await Promise.all(staff.map((clerk) => work(clerk, UPDATES)));
  return { acknowledged, killed, total: readFileSync(join(server.folder, 'total')).readInt32LE() };
}

describe.each(LOCKS)('clerks who share a %s lock', (lock) => {
  it(
    `lose no update that was acknowledged, ${CLERKS} at once, while some are killed`,
    { timeout: 600_000 },
    async () => {
      const { acknowledged, killed, total } = await keepBooks(lock, CLERKS, KILLS);
      expect(killed).toBeGreaterThan(0);
      expect(acknowledged).toHaveLength(CLERKS * UPDATES);
      // Two who read one total would both print the next.
      expect(new Set(acknowledged).size).toBe(acknowledged.length);
      expect(total).toBeGreaterThanOrEqual(Math.max(...acknowledged));
    },
  );

  it('wait for its holder, and get it when that client dies', async () => {
    const server = await startServer();
    const holder = server.start(['./clerk', lock, 'hold']);
    await heard(holder, 'held');
    const waiter = server.start(['./clerk', lock, '1']);
    waiter.child.stdin.end();
    await heard(waiter, 'ready');
    expect(server.run(['wc', '-c', 'total']).stdout).toMatch(/ 0 total/);
    holder.child.kill('SIGKILL');
    expect(await waiter.ended).toMatchObject({ status: 0, stdout: 'ready\n 1\n' });
  });
});

it('would lose updates with no lock, so the test above can fail', async () => {
  const { acknowledged, total } = await keepBooks('none', 8, 0);
  expect(total).toBeLessThan(acknowledged.length);
});

it('frees the lock of a program that ignores the hang-up and waits on, but lets one that works finish', async () => {
  const server = await startServer();
  const holder = server.start(['./clerk', 'record', 'cling']);
  const script = 'trap "" 1; echo ready; for n in 1 2 3 4 5 6 7; do sleep 1; echo $n >>work; done';
  const worker = server.start(['sh', '-c', script]);
  await heard(holder, 'held');
  await heard(worker, 'ready');
  for (const { child } of [holder, worker]) child.kill('SIGKILL');
  expect(server.run(['./clerk', 'record', '1'], { input: '' }).stdout).toBe('ready\n 1\n');
  expect(server.sh('until grep 7 work; do sleep 1; done').stdout).toBe('7\n');
  await heard(server, 'killed clerk, which outlived its client', 'stderr');
});
