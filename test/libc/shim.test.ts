import { describe, expect, it } from 'vitest';
import { fixture, runFixture, withSystem } from './programs.js';

it("has functions behind the macros, and does not repeat XENIX's mistakes", async () => {
  expect((await runFixture('libc/own/extras')).stdout.split('\n')).toEqual([
    'functions: 2 0 2 4 0 4 8 16 64 0 32 0 65 -1 -1 1 0 2 !',
    'memory: axxx -2 1 1 1 1 intact',
    'dates: Tue Feb 29 00:00:00 2000',
    'Mon Jan 18 17:14:07 2038',
    'others: zzzzz1 256 1.79769e+308 1.000000000000000e-01',
    'nested: cab bda zya mmb',
    'maths: 0 0 0 1 33 1 34 0.988281 4.94066e-324',
    '',
  ]);
});

it.each([
  ['pointer', 'SIGSEGV', /bad pointer or full stack in strlen/],
  ['stream', 'SIGSEGV', /in fclose/],
  ['window', 'SIGSEGV', /in box/],
  ['recursion', 'SIGSEGV', /full stack in qsort/],
  ['number', 'SIGSYS', /routine 9999, which needs a later xrun/],
])('ends a program that gives it a bad %s', async (misuse, signal, fault) => {
  expect(await runFixture('libc/own/misuse', { args: [misuse] })).toMatchObject({
    signal,
    fault: expect.stringMatching(fault),
  });
});

describe('works through the calls of the program', () => {
  it('so that the trace shows both', async () => {
    const { trace } = await runFixture('libc/shell/sh', { args: ['-c', 'echo hello'], trace: true });
    expect(trace.filter(({ name }) => name === 'puts' || name === 'write')).toMatchObject([
      { name: 'puts', args: { text: '"hello"' }, result: 10 },
      { name: 'write', args: { file: 1, buffer: '"hello\\n"' }, result: 6 },
    ]);
  });

  it("so that the user's permissions hold", async () => {
    const files = { '/closed/inner/': { mode: 0o777 }, '/closed/': { mode: 0o711 } };
    const pwd = (uid) =>
      withSystem({ files }, (system) =>
        system.run(fixture('libc/shell/sh'), { args: ['-c', 'pwd'], cwd: '/closed/inner', uid }),
      );
    expect((await pwd(0)).stdout).toBe('/closed/inner\n');
    expect((await pwd(100)).stdout).toBe('\n');
  });

  it('so that an injected error reaches it', async () => {
    const run = (inject) =>
      withSystem({ inject }, (system) =>
        system.run(fixture('libc/shell/sh'), { args: ['-c', 'upper'], input: 'abc' }),
      );
    expect((await run([])).stdout).toBe('ABC');
    expect((await run(['read:error=EIO'])).stdout).toBe('');
  });
});

it.each(['sorting', 'accounts', 'streams', 'dates', 'children', 'patterns', 'windows'])(
  'still runs %s as release 0.1.0 built it',
  async (name) => {
    const { report } = await runFixture(`libc/${name}`, { program: fixture(`releases/0.1.0/${name}`) });
    expect(report).toBe(fixture(`releases/0.1.0/${name}.out`).toString());
  },
);

it('takes signals during a match that would never end', async () => {
  const { stdout } = await withSystem({ deterministic: false }, (system) =>
    system.run(fixture('libc/own/slowmatch')),
  );
  expect(stdout).toBe('left after 2 alarms\n');
});
