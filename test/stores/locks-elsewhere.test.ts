import { closeSync, openSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { describeOnWindows } from '../support/needs.js';
import { MacLibrary, WindowsLibrary } from './simulated-locks.js';

const BYTES = 8;
const writing = (start, end) => ({ start, end, exclusive: true });
const reading = (start, end) => ({ start, end, exclusive: false });

/** Answers a way to open one file again and again, each time as another command would. */
async function commandsOver(library) {
  vi.resetModules();
  vi.doMock('node:module', () => ({ createRequire: () => () => library }));
  onTestFinished(() => vi.doUnmock('node:module'));
  const locks = await import('../../src/platform/node/locks.js');
  const path = join(scratchFolder(), 'file');
  const [warnings, descriptors] = [[], []];
  onTestFinished(() => descriptors.forEach((descriptor) => closeSync(descriptor)));
  const open = () => descriptors[descriptors.push(openSync(path, 'a+')) - 1];
  const command = () => locks.rangeLocks(open(), (message) => warnings.push(message));
  return { command, warnings, claim: () => locks.lockAgainstWriters(open()) };
}

const steps = fc.array(
  fc.record({
    who: fc.nat(2),
    action: fc.constantFrom('tryLock', 'tryLock', 'unlock', 'conflicts'),
    start: fc.nat(BYTES - 1),
    length: fc.oneof(fc.integer({ min: 1, max: 4 }), fc.constant(Infinity)),
    exclusive: fc.boolean(),
  }),
  { minLength: 20, maxLength: 40 },
);

/** Has three commands take random steps, and gives `judge` each answer with XENIX's, from a table of bytes. */
async function compareWithXenix(library, judge) {
  const { command, warnings } = await commandsOver(library);
  const commands = [command(), command(), command()];
  const property = fc.property(steps, (sequence) => {
    for (const one of commands) one.unlock(0, Infinity);
    const tables = commands.map(() => Array.from({ length: 2 * BYTES }));
    for (const { who, action, start, length, exclusive } of sequence) {
      const lock = { start, end: start + length, exclusive };
      if (action === 'unlock') {
        commands[who].unlock(start, lock.end);
        tables[who].fill(undefined, start, lock.end);
        continue;
      }
      const others = tables.filter((_, index) => index !== who);
      const inTheWay = (held) => held && (held.exclusive || exclusive);
      const refused = commands[who][action](lock) === (action === 'conflicts');
      judge({
        refused,
        overlaps: others.some((table) => table.slice(start, lock.end).some(inTheWay)),
        alone: !others.flat().some(Boolean),
      });
      if (action === 'tryLock' && !refused) tables[who].fill(lock, start, lock.end);
    }
  });
  fc.assert(property, { seed: 1985, numRuns: 30 });
  expect(warnings).toEqual([]);
}

describe("over a simulation of Windows's locks", () => {
  it('commands get the answers that XENIX gives, and no read or write is barred', async () => {
    const library = new WindowsLibrary();
    await compareWithXenix(library, ({ refused, overlaps }) =>
      expect([refused, library.barsTransfers]).toEqual([overlaps, false]),
    );
  });

  it('no other command can act while a lock is in pieces', async () => {
    const library = new WindowsLibrary();
    const { command } = await commandsOver(library);
    const [one, other] = [command(), command()];
    one.tryLock(writing(0, 10));
    // The first thing that any command asks for is what it must have before it can take a lock.
    const asking = vi.spyOn(library, 'tryLock');
    other.conflicts(writing(0, 1));
    const [, gate] = asking.mock.calls[0];
    const states = new Set();
    library.meanwhile = () => {
      const bytes = library.locks.filter(({ start }) => start !== gate);
      const whole = bytes.reduce((sum, { start, end }) => sum + end - start, 0) >= 8;
      states.add(
        `${whole ? 'whole' : 'in pieces'}, ${bytes.length < library.locks.length ? 'shut' : 'open'}`,
      );
    };
    one.unlock(4, 6);
    one.tryLock(reading(1, 2));
    one.conflicts(writing(0, 3));
    expect(states).toEqual(new Set(['whole, shut', 'in pieces, shut', 'whole, open']));
  });
});

describeOnWindows("over Windows's locks", () => {
  it('commands get the answers that XENIX gives', () =>
    compareWithXenix(createRequire(import.meta.url)('fs-native-extensions'), ({ refused, overlaps }) =>
      expect(refused).toBe(overlaps),
    ));
});

describe("over a simulation of macOS's locks", () => {
  it('what XENIX refuses is refused, and a command alone is refused nothing', () =>
    compareWithXenix(new MacLibrary(), ({ refused, overlaps, alone }) => {
      if (overlaps || alone) expect(refused).toBe(overlaps);
    }));

  it('readers share a file, and keep their locks when they cannot write', async () => {
    const { command } = await commandsOver(new MacLibrary());
    const [one, other] = [command(), command()];
    expect([one.tryLock(reading(0, 5)), other.tryLock(reading(0, 5))]).toEqual([true, true]);
    expect([one.tryLock(writing(0, 5)), other.tryLock(writing(0, 5))]).toEqual([false, false]);
  });

  it('a read lock that is lost while it changes kind is reported', async () => {
    const library = new MacLibrary();
    const { command, warnings } = await commandsOver(library);
    const [one, other] = [command(), command()];
    one.tryLock(reading(0, 5));
    library.meanwhile = () => {
      library.meanwhile = () => {};
      other.tryLock(writing(0, 5));
    };
    expect([one.tryLock(writing(0, 5)), one.conflicts(reading(0, 5))]).toEqual([false, true]);
    expect(warnings).toEqual([expect.stringContaining('from under a read lock')]);
  });
});

it.each([
  ['Windows', new WindowsLibrary()],
  ['macOS', new MacLibrary()],
])('a file is claimed once over a simulation of %s, and can still be read', async (_, library) => {
  const { claim } = await commandsOver(library);
  expect([claim(), claim(), Boolean(library.barsTransfers)]).toEqual([true, false, false]);
});
