import { expect } from 'vitest';
import { BAD_ADDRESS, IPC_NOWAIT, IPC_RMID, IPC_SET, MSG_NOERROR } from 'xrun';
import { systemV } from '../cases.js';
import { NO_SUCH_ID, queue } from '../ipc.js';
import { asleep, interrupted } from '../steps.js';
import { other, root, USER, user } from '../world.js';

const { fails, gives, holds } = systemV;
const MESSAGE = { type: 1, data: 'text' };

/** A queue that holds messages of types 3, 70,000 and 2. */
async function filled() {
  const id = await queue();
  for (const [type, data] of [
    [3, 'first'],
    [70_000, 'second'],
    [2, 'third'],
  ])
    await user.msgsnd(id, { type, data });
  return id;
}

async function full() {
  const id = await queue();
  await user.msgctl(id, IPC_SET, { ...USER, mode: 0o600, maxBytes: 4 });
  await user.msgsnd(id, MESSAGE);
  return id;
}

const removedDuring = (make, call) => async () => {
  const id = await make();
  const outcome = await asleep(call(id));
  await root.msgctl(id, IPC_RMID);
  return outcome;
};

gives({ type: 3, data: 'first' }, 'type 0 takes the first message', async () =>
  user.msgrcv(await filled(), 99),
);
gives({ data: 'second' }, 'a positive type takes that type', async () =>
  user.msgrcv(await filled(), 99, 70_000),
);
gives({ data: 'third' }, 'a negative type takes the lowest up to it', async () =>
  user.msgrcv(await filled(), 99, -3),
);
gives({ data: 'fi' }, 'MSG_NOERROR cuts a long one', async () =>
  user.msgrcv(await filled(), 2, 0, MSG_NOERROR),
);
holds('msgrcv sleeps until there is a message', async () => {
  const id = await queue();
  const receive = await asleep(user.msgrcv(id, 99));
  await root.msgsnd(id, MESSAGE);
  expect(receive).toSucceedWith(MESSAGE);
});
holds('msgsnd sleeps until there is room', async () => {
  const id = await full();
  const send = await asleep(user.msgsnd(id, MESSAGE));
  await root.msgrcv(id, 99);
  expect(send).toSucceed();
});
fails('EINVAL', 'msgsnd to no such id', () => user.msgsnd(NO_SUCH_ID, MESSAGE));
fails('EINVAL', 'msgsnd of type 0', async () => user.msgsnd(await queue(), { ...MESSAGE, type: 0 }));
fails('EINVAL', 'msgsnd of too much', async () =>
  user.msgsnd(await queue(), { type: 1, data: new Uint8Array(20_000) }),
);
fails('EACCES', 'msgsnd without write permission', async () => other.msgsnd(await queue(0o644), MESSAGE));
fails('EAGAIN', 'msgsnd to a full queue, with IPC_NOWAIT', async () =>
  user.msgsnd(await full(), MESSAGE, IPC_NOWAIT),
);
fails('EFAULT', 'msgsnd from a bad buffer', async () => user.msgsnd(await queue(), BAD_ADDRESS));
fails('EINTR', 'a signal during msgsnd', () =>
  interrupted(user, async () => user.msgsnd(await full(), MESSAGE)),
);
fails(
  'EIDRM',
  'the queue is removed during msgsnd',
  removedDuring(full, (id) => user.msgsnd(id, MESSAGE)),
);
fails('EINVAL', 'msgrcv from no such id', () => user.msgrcv(NO_SUCH_ID, 99));
fails('EINVAL', 'msgrcv of a negative size', async () => user.msgrcv(await filled(), -1));
fails('EACCES', 'msgrcv without read permission', async () => other.msgrcv(await queue(0o622), 99));
fails('E2BIG', 'msgrcv into too small a buffer', async () => user.msgrcv(await filled(), 2));
fails('ENOMSG', 'none of that type, with IPC_NOWAIT', async () =>
  user.msgrcv(await filled(), 99, 1, IPC_NOWAIT),
);
fails('EFAULT', 'msgrcv into a bad buffer', async () => user.msgrcv(await filled(), 99, 0, 0, BAD_ADDRESS));
fails('EINTR', 'a signal during msgrcv', () => interrupted(user, async () => user.msgrcv(await queue(), 99)));
fails(
  'EIDRM',
  'the queue is removed during msgrcv',
  removedDuring(queue, (id) => user.msgrcv(id, 99)),
);
