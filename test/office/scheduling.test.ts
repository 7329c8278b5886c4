import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, it, onTestFinished } from 'vitest';
import { S_IFIFO } from '../../src/abi/file-modes.js';
import { WaitQueue } from '../../src/base/wait-queue.js';
import { nodeHost } from '../../src/platform/node/host.js';
import { Job } from '../../src/process/job.js';
import { Installation } from '../../src/system/installation.js';
import { launchJob } from '../../src/system/launch.js';
import { NULL_CHANNEL } from '../../src/vfs/devices.js';
import { BOX } from '../cli/support.js';

const SPINNERS = 12;

it('runs what a key wakes after at most one slice of those that compute, and starves none of them', async () => {
  const installation = await Installation.create(nodeHost, {});
  onTestFinished(() => installation.close());
  installation.kernel.scheduler.isShared = true;
  const slices = [];
  const start = (job, channel) => {
    const streams = Array(3).fill({ channel, type: S_IFIFO });
    const process = launchJob(installation, new Job(), { program: BOX, args: [job], streams });
    process.attachments.add({ resume: () => slices.push(process), detach() {} });
    return process;
  };
  const keys = new WaitQueue();
  const spinners = Array.from({ length: SPINNERS }, () => start('spin', NULL_CHANNEL));
  const typist = start('cat', { ...NULL_CHANNEL, read: () => keys });
  while (typist.state !== 'asleep') await nextTurn();

  const served = new Set();
  for (let key = 0; key < 3 * SPINNERS; key++) {
    slices.length = 0;
    keys.wakeAll();
    while (!slices.includes(typist)) await nextTurn();
    expect(slices.indexOf(typist)).toBeLessThanOrEqual(1);
    for (const process of slices) served.add(process);
  }
  expect(spinners.filter((spinner) => !served.has(spinner))).toEqual([]);
});
