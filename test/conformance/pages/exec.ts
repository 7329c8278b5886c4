import { expect } from 'vitest';
import { BAD_ADDRESS, F_SETFD } from 'xrun';
import { fails, gives, holds, pathErrors } from '../cases.js';
import { fillMemory, opened, put, textOf } from '../steps.js';
import { fixture, OTHER, other, root, USER, user } from '../world.js';

/** The lines that fixtures/library/report prints once `process` has become it, by their first word. */
async function reported(process, { args = ['report'], environment = [], file = {}, call = 'execve' } = {}) {
  put('report', { content: fixture('report'), mode: 0o755, ...file });
  await process.close(1);
  await process.creat('out', 0o666);
  await process[call]('report', args, environment);
  return Object.fromEntries(
    textOf('out')
      .split('\n')
      .map((line) => [line.split(' ')[0], line.replace(/^\w+ ?/, '')]),
  );
}

function installed(mode = 0o755) {
  put('idle', { content: fixture('idle'), mode, ...USER });
  return 'idle';
}

for (const call of ['execve', 'exec']) {
  pathErrors((path) => user[call](path, ['name']));
  holds(`${call} passes the arguments`, async () =>
    expect(await reported(user, { call, args: ['zero', 'one', 'two'] })).toMatchObject({
      args: 'zero one two',
      env: '',
    }),
  );
  fails('EACCES', `${call} without execute permission`, () => other[call](installed(0o744)));
  fails('EACCES', `${call} by the super-user of a file with no execute bit`, () =>
    root[call](installed(0o644)),
  );
  fails('EACCES', `${call} of a directory`, () => user[call]('dir'));
  fails('ENOEXEC', `${call} of a text file`, () => user.chmod('mine', 0o755).then(() => user[call]('mine')));
  fails('ETXTBSY', `${call} of a file open for writing`, () =>
    opened(user, installed()).then(() => other[call]('idle')),
  );
  fails('E2BIG', `${call} with over 5,120 bytes of arguments`, () =>
    user[call](installed(), ['x'.repeat(5120)]),
  );
  fails('EFAULT', `${call} with a bad list`, () => user[call](installed(), BAD_ADDRESS));
  fails('EFAULT', `${call} with a bad argument`, () => user[call](installed(), ['idle', BAD_ADDRESS]));
  fails('ENOMEM', `${call} with no memory left`, () => fillMemory().then(() => user[call](installed())));
}
gives(0, '5,000 bytes of arguments fit', () => user.execve(installed(), ['x'.repeat(5000)]));
gives(0, 'read permission is not needed', () => other.execve(installed(0o711)));
fails('E2BIG', 'the environment counts too', () =>
  user.execve(installed(), ['x'.repeat(3000)], ['y'.repeat(3000)]),
);
fails('EFAULT', 'a bad environment', () => user.execve(installed(), ['idle'], BAD_ADDRESS));
holds('the environment is passed', async () =>
  expect((await reported(user, { environment: ['A=1', 'B=2'] })).env).toBe('A=1 B=2'),
);
holds('the ids stay', async () =>
  expect(await reported(user)).toMatchObject({ pid: `${user.pid}`, uid: '100 100', gid: '10 10' }),
);
holds('set-uid changes the effective user', async () =>
  expect(await reported(user, { file: { ...OTHER, mode: 0o4755 } })).toMatchObject({
    uid: '100 200',
    gid: '10 10',
  }),
);
holds('set-gid changes the effective group', async () =>
  expect(await reported(user, { file: { ...OTHER, mode: 0o2755 } })).toMatchObject({
    uid: '100 100',
    gid: '10 20',
  }),
);
holds('descriptors stay open unless marked', async () => {
  await user.dup2(0, 7);
  await user.fcntl(2, F_SETFD, 1);
  expect((await reported(user)).open).toBe('0 1 7');
});
holds('ignored signals stay ignored, and caught ones become default', async () => {
  await user.signal('SIGHUP', 'ignore');
  await user.signal('SIGINT', 'catch');
  expect((await reported(user)).handled).toBe('1 0 0');
});
holds('an alarm goes on', async () =>
  expect((await user.alarm(30).then(() => reported(user))).alarm).toBe('30'),
);
