import { copyFileSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { BR_NEWSEG, createSystem, LK_NBLCK, O_RDONLY } from 'xrun';
import 'xrun/vitest';
import { BOX, box } from '../cli/support.js';
import { scratchFolder } from '../support/cli.js';
import { describeNeeding, onWindows } from '../support/needs.js';

const [EAGAIN, ENOMEM, ENFILE, ENOSPC] = [11, 12, 23, 28];

describe("limits give XENIX's own errno", () => {
  it('for a fork bomb', () => {
    expect(box('bomb').status).toBe(EAGAIN);
    expect(box('bomb', ['--max-processes', '5', '--trace=fork']).stderr.match(/fork\(\) = \d/g)).toHaveLength(
      4,
    );
    expect(box('bomb', ['--max-memory', '1M']).status).toBe(ENOMEM);
  });

  it('for an endless write', () => {
    expect(box('fill /tmp/all').status).toBe(ENOSPC);
    expect(box('fill /tmp/all', ['--quota', '8K', '--trace=write']).stderr.match(/ = 4096/g)).toHaveLength(2);
  });

  it('for open files', () => {
    expect(box('cat /etc/group', ['--max-open-files', '3']).status).toBe(ENFILE);
  });

  it('for segments, and gives them back', async () => {
    const system = await createSystem({ limits: { memory: 4 * 65536 } });
    const greedy = system.process({ model: 'large' });
    for (let count = 0; count < 2; count++) expect(await greedy.brkctl(BR_NEWSEG, 10)).toSucceed();
    expect(await greedy.brkctl(BR_NEWSEG, 10)).toFailWith('ENOMEM');
    await greedy.exit();
    expect(await system.process().fork()).toSucceed();
  });

  it('for locks', async () => {
    const user = (await createSystem({ limits: { locks: 1 }, version: 'systemV' })).process();
    const file = (await user.creat('/tmp/data', 0o666)).value;
    expect(await user.locking(file, LK_NBLCK, 1)).toSucceed();
    await user.lseek(file, 10);
    expect(await user.locking(file, LK_NBLCK, 1)).toFailWith('ENOLCK');
  });
});

describeNeeding('/proc', !onWindows && existsSync('/proc/self/fd'))('processes that come and go', () => {
  const descriptors = () => readdirSync('/proc/self/fd').length;
  function memoryInUse() {
    setFlagsFromString('--expose-gc');
    runInNewContext('gc')();
    runInNewContext('gc')();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return heapUsed + arrayBuffers;
  }

  it('leave no memory or host descriptor behind, ten thousand of them', async () => {
    const folder = scratchFolder();
    copyFileSync(BOX, join(folder, 'box'));
    // With room for only a few, one block or file that was not given back would soon stop the run.
    const limits = { memory: 8 * 65536, processes: 3, openFiles: 8 };
    const system = await createSystem({ mounts: [{ host: folder, guest: '/mnt' }], limits });
    system.files.write('/mnt/box', { mode: 0o755 });
    const churn = async (count) =>
      expect((await system.run('/mnt/box', { args: ['churn', count] })).status).toBe(0);
    await churn('3000');
    const before = { memory: memoryInUse(), descriptors: descriptors() };
    await churn('10000');
    expect(descriptors()).toBe(before.descriptors);
    // Under 60 bytes a process, which leaves room only for the JavaScript compiler's own doings.
    expect(memoryInUse() - before.memory).toBeLessThan(600_000);
  });

  it('leave no host descriptor behind when the system is closed under them', async () => {
    const folder = scratchFolder();
    const before = descriptors();
    const system = await createSystem({ roots: [folder], files: { '/data': 'x' } });
    expect(await system.process().open('/data', O_RDONLY)).toSucceed();
    expect(descriptors()).toBeGreaterThan(before);
    await system.close();
    expect(descriptors()).toBe(before);
  });
});
