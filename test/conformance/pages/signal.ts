import { expect } from 'vitest';
import { fails, given, gives, holds } from '../cases.js';
import { forked } from '../steps.js';
import { user } from '../world.js';

const FATAL = 'HUP INT QUIT ILL TRAP IOT EMT FPE KILL BUS SEGV SYS PIPE ALRM TERM USR1 USR2'.split(' ');
const DUMPING = [3, 4, 5, 6, 7, 8, 10, 11, 12];
const CORE_FLAG = 0o200;
const raise = (signal) => user.kill(user.pid, signal);

holds('by default signals 1 to 17 end the process', async () => {
  for (const [index, name] of FATAL.entries()) {
    const child = await forked(user);
    expect(await child.kill(child.pid, index + 1)).toBeKilledBy(`SIG${name}`);
    expect(await user.wait()).toSucceedWith({ status: index + 1 });
  }
});
given({ core: true }).holds('3 to 8 and 10 to 12 dump core', async () => {
  for (let signal = 1; signal <= FATAL.length; signal++) {
    await user.kill((await forked(user)).pid, signal);
    expect(await user.wait()).toSucceedWith({ status: signal | (DUMPING.includes(signal) ? CORE_FLAG : 0) });
    expect((await user.unlink('core')).errno).toBe(DUMPING.includes(signal) ? undefined : 'ENOENT');
  }
});
gives(0, 'by default SIGCLD does nothing', () => raise('SIGCLD'));
gives(0, 'an ignored signal does nothing', () => user.signal('SIGINT', 'ignore').then(() => raise('SIGINT')));
holds('it returns the action before', async () => {
  expect(await user.signal('SIGINT', 'ignore')).toSucceedWith('default');
  expect(await user.signal('SIGINT', 'catch')).toSucceedWith('ignore');
  expect(await user.signal('SIGINT', 'default')).toSucceedWith('catch');
});
holds('a handler runs once, and then the action is the default', async () => {
  await user.signal('SIGINT', 'catch');
  expect(await raise('SIGINT')).toSucceedWith(0);
  expect(user.caught).toEqual(['SIGINT']);
  expect(await raise('SIGINT')).toBeKilledBy('SIGINT');
});
for (const signal of ['SIGILL', 'SIGTRAP']) {
  gives('catch', `${signal} stays caught`, () =>
    user
      .signal(signal, 'catch')
      .then(() => raise(signal))
      .then(() => user.signal(signal, 'default')),
  );
}
holds('catching SIGCLD while a zombie waits raises it at once', async () => {
  await (await forked(user)).exit();
  await user.signal('SIGCLD', 'catch');
  expect(user.caught).toEqual(['SIGCLD']);
});
fails('EINVAL', 'catching SIGKILL', () => user.signal('SIGKILL', 'catch'));
fails('EINVAL', 'ignoring SIGKILL', () => user.signal('SIGKILL', 'ignore'));
fails('EINVAL', 'signal 0', () => user.signal(0, 'ignore'));
fails('EINVAL', 'a signal past the last', () => user.signal(33, 'ignore'));
