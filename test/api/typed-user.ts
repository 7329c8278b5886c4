// Compiled, never run, by guide.test.ts against the built declarations.
import { expect, expectTypeOf } from 'vitest';
import { Volume } from 'memfs';
import {
  createSystem,
  F_GETLK,
  IPC_STAT,
  O_RDONLY,
  type ErrnoName,
  type GuestProcess,
  type Outcome,
  type SignalName,
  type Stat,
} from 'xrun';
import 'xrun/vitest';

const system = await createSystem({ roots: [new Volume()] });
const process = system.process({ model: 'large', terminal: system.terminal() });
const opened = await process.open('/file', O_RDONLY);

expectTypeOf(opened).toEqualTypeOf<Outcome<number>>();
expectTypeOf(opened.errno).toEqualTypeOf<ErrnoName | undefined>();
expectTypeOf((await process.stat('/')).value).toEqualTypeOf<Stat>();
expectTypeOf((await process.fork()).value).toEqualTypeOf<GuestProcess>();
expectTypeOf((await process.read(0, 1)).value).toEqualTypeOf<Uint8Array>();
expectTypeOf((await process.fcntl(0, F_GETLK, { start: 1 })).value.pid).toBeNumber();
expectTypeOf((await process.msgctl(0, IPC_STAT)).value.maxBytes).toBeNumber();

for (const event of (await system.run('name', { signal: AbortSignal.timeout(1) })).trace) {
  if (event.type === 'call') expectTypeOf(event.errno).toEqualTypeOf<ErrnoName | undefined>();
  if (event.type === 'signal') expectTypeOf(event.signal).toEqualTypeOf<SignalName>();
}

expect(opened).not.toFailWith('EDEADLOCK');
await expect(process.pause()).resolves.toBeAsleep();
expect(opened).toFailWith('EACCES', 'EPERM');
expect(opened).toFailWith(['EACCES', 'EPERM']);
expect(opened).toSucceedWith(expect.any(Number));
expect(await process.stat('/')).toSucceedWith({ links: 2, size: expect.any(Number) });
expect(await process.read(0, 1)).toSucceedWith('text');
expect(await process.pipe()).toSucceedWith([3, 4]);
expect(await process.msgrcv(0, 1)).toSucceedWith({ data: 'text' });
await expect(process.stat('/')).resolves.toSucceedWith({ links: 2 });
expect([opened]).toEqual([expect.toSucceedWith(3), expect.toSucceedWith({ maxBytes: 1 })]);
// @ts-expect-error: it is called links
expect(await process.stat('/')).toSucceedWith({ nlink: 2 });
// @ts-expect-error: a field of another call's result
expect(await process.stat('/')).not.toSucceedWith({ size: 0, maxBytes: 2 });
// @ts-expect-error: no call gives such a field
await expect(process.stat('/')).resolves.toSucceedWith({ nlink: 2 });
// @ts-expect-error: open gives a number
expect(opened).toSucceedWith({ size: 0 });
const swept = await system.sweep('name', { repeats: Infinity });
expect(swept).toHandleEveryFailure();
expectTypeOf(swept.counts.ignored).toBeNumber();
// @ts-expect-error: misspelt
expect(opened).toFailWith('EACCESS');
// @ts-expect-error: not XENIX's name for it
expect(opened).toBeKilledBy('SIGCHLD');
// @ts-expect-error: an outcome is not a descriptor
await process.close(opened);
// @ts-expect-error: no such model
system.process({ model: 'huge' });
// @ts-expect-error: not public
await process.call('getpid');
