import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { describeNeeding } from '../support/needs.js';
import { startOtherCommand } from './start-other-command.js';
import { create, find, folderStore, folderWith, newContext, savedStore } from './support.js';

const require = createRequire(import.meta.url);
const EXTENSION = 'fs-native-extensions';

function hasRangeLocks() {
  try {
    return process.platform !== 'darwin' && Boolean(require(EXTENSION));
  } catch {
    return false;
  }
}

const writing = (start, end) => ({ start, end, exclusive: true });
const reading = (start, end) => ({ start, end, exclusive: false });

/** Two stores on one folder hold their locks apart, just as two commands do. */
function twoUsers(access = 'write') {
  const path = folderWith();
  const files = [create(folderStore(path), 'f'), find(folderStore(path), 'f')];
  for (const file of files) file.retain(access);
  return { path, files, one: files[0].hostLocks(), other: files[1].hostLocks() };
}

describeNeeding(`${EXTENSION} on Linux or Windows`, hasRangeLocks())('host locks', () => {
  it('refuse only what overlaps, and are split by an unlock', () => {
    const { one, other } = twoUsers();
    expect(one.tryLock(writing(10, Infinity))).toBe(true);
    one.unlock(20, 30);
    const tries = [
      writing(0, 10),
      writing(9, 11),
      writing(20, 30),
      reading(30, 31),
      writing(2 ** 30, Infinity),
    ];
    expect(tries.map((lock) => other.tryLock(lock))).toEqual([true, false, true, false, false]);
  });

  it('are shared for reading', () => {
    const { one, other } = twoUsers();
    const answers = [one.tryLock(reading(0, 5)), other.tryLock(reading(0, 5)), other.tryLock(writing(0, 5))];
    expect(answers).toEqual([true, true, false]);
  });

  it('are left as they were by asking', () => {
    const { one, other } = twoUsers();
    one.tryLock(writing(0, 10));
    one.tryLock(reading(20, 30));
    expect([one.conflicts(writing(0, 40)), one.conflicts(reading(0, 40))]).toEqual([false, false]);
    const tries = [reading(0, 10), writing(10, 20), writing(20, 30), reading(20, 30)];
    expect(tries.map((lock) => other.tryLock(lock))).toEqual([false, true, false, true]);
    expect([writing(20, 30), reading(20, 30), reading(5, 15)].map((lock) => one.conflicts(lock))).toEqual([
      true,
      false,
      true,
    ]);
  });

  it('outlast a writer’s joining a reader, and go with the last user', () => {
    const { files, one, other } = twoUsers('read');
    one.tryLock(writing(0, 1));
    files[0].retain('write');
    files[0].release();
    expect(other.conflicts(reading(0, 1))).toBe(true);
    files[0].release();
    expect(other.conflicts(reading(0, 1))).toBe(false);
  });

  it('go with a command that is killed', async () => {
    const { path, one } = twoUsers();
    const kill = await startOtherCommand('lock', path);
    expect(one.tryLock(writing(0, 1))).toBe(false);
    await kill();
    expect(one.tryLock(writing(0, 1))).toBe(true);
  });
});

describe('without the extension', () => {
  async function filesWithoutExtension() {
    vi.resetModules();
    vi.doMock('node:module', () => ({ createRequire: () => () => require('./not-installed') }));
    onTestFinished(() => vi.doUnmock('node:module'));
    return (await import('../../src/platform/node/files.js')).nodeFiles;
  }

  it('warns once, at the first lock', async () => {
    const context = newContext();
    const store = folderStore(folderWith(), { files: await filesWithoutExtension() }, context);
    const files = ['f', 'g'].map((name) => create(store, name));
    for (const file of files) file.retain('write');
    expect(context.warnings).toEqual([]);
    expect(files.map((file) => file.hostLocks())).toEqual([undefined, undefined]);
    expect(context.warnings).toEqual([expect.stringContaining(`install the package ${EXTENSION}`)]);
  });

  it('still keeps a second command out of a --save folder, unless the first has died', async () => {
    const [files, path] = [await filesWithoutExtension(), folderWith()];
    const first = savedStore(path, [], { files });
    expect(() => savedStore(path, [], { files })).toThrow('is in use');
    first.close();
    const child = spawn(process.execPath, ['-e', '']);
    await once(child, 'exit');
    fs.writeFileSync(`${path}/lock`, `${child.pid}`);
    expect(() => savedStore(path, [], { files })).not.toThrow();
  });
});
