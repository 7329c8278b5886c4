import { expect } from 'vitest';
import { IPC_STAT } from 'xrun';
import { systemV } from '../cases.js';
import { controlCases, segment } from '../ipc.js';
import { forked } from '../steps.js';
import { root, user } from '../world.js';

controlCases(segment, (process, ...args) => process.shmctl(...args));
systemV.holds('IPC_STAT gives the size, and counts attachments', async () => {
  const id = await segment();
  await root.shmat(id);
  await forked(root);
  expect(await user.shmctl(id, IPC_STAT)).toSucceedWith({
    size: 64,
    attachments: 2,
    creator: user.pid,
    lastUser: root.pid,
  });
});
