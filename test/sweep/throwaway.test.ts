import { linkSync, lstatSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Volume } from 'memfs';
import { expect, it } from 'vitest';
import { boot } from '../api/support.js';
import { describeEachToolset, folderWith, treeOf } from '../support/host-tree.js';
import { failuresOf } from './support.js';

const TREE = { a: 'one\n', 'd/b': 'two\n', 'd/e/c': 'x'.repeat(9000), link: '-> d/b', way: '-> d' };
const CHANGES = `cd /mnt; echo more >>a; cat twin link way/b; ln a d/a; chmod 600 a; mv d moved; cat moved/b
  mkdir d d/f; echo new >d/b; cat link; mv link d/link; cp moved/e/c d/f; echo cut >moved/e/c; wc d/f/c moved/e/c
  rm twin; rm -r moved/e; rmdir d; echo gone >t; rm t; cat t; find . -print | sort; ls -l a moved/a | wc`;

const changeTimes = (folder) =>
  ['', ...readdirSync(folder, { recursive: true })].map((name) => lstatSync(join(folder, name)).ctimeMs);

describeEachToolset('a run', (roots) =>
  it('sees a host folder as a real one does, and leaves it as it was', async () => {
    const host = folderWith(TREE);
    linkSync(join(host, 'a'), join(host, 'twin'));
    const before = [treeOf(host), changeTimes(host)];
    const system = await boot({ roots, mounts: [{ host, guest: '/mnt' }] });
    const { firstRun } = await system.sweep('sh', { args: ['-c', CHANGES], calls: ['pipe'], repeats: 1 });
    expect([treeOf(host), changeTimes(host)]).toEqual(before);
    const { stdout, stderr } = await system.run('sh', { args: ['-c', CHANGES] });
    expect(stdout).toContain('./d/f/c');
    expect(firstRun).toMatchObject({ stdout, stderr });
  }),
);

it('leaves a volume, a device, a saved folder and the printer as they were', async () => {
  const folder = folderWith({ disk: '\0'.repeat(2048) });
  const volume = Volume.fromJSON({ '/file': 'kept' });
  const system = await boot({
    save: join(folder, 'saved'),
    mounts: [{ host: volume, guest: '/mnt' }],
    devices: [{ host: join(folder, 'disk'), guest: '/dev/fd0' }],
    files: { '/in': 'saved text' },
  });
  await system.process().sync();
  const before = treeOf(folder);
  const args = [
    '-c',
    'exec 2>/dev/null; for to in /dev/fd0 /mnt/file /dev/lp /new; do cat /in >$to; done; rm /in',
  ];
  const result = await system.sweep('sh', { args, calls: ['write'], repeats: Infinity });
  expect(failuresOf(result).flatMap(({ errno, detail }) => (errno === 'EIO' ? detail : []))).toEqual([
    `${join(folder, 'disk')} differs in 1 sector`,
    '/mnt/file has 0 bytes, not 10',
    'the printout has 0 bytes, not 10',
    '/new has 0 bytes, not 10',
  ]);
  expect([treeOf(folder), volume.toJSON(), system.printJobs]).toEqual([before, { '/file': 'kept' }, []]);
  expect(readFileSync(join(folder, 'disk')).some(Boolean)).toBe(false);
});

it('leaves a device that was given as bytes as it was', async () => {
  const bytes = Buffer.alloc(2048);
  const system = await boot({ devices: [{ host: bytes, guest: '/dev/fd0' }] });
  const result = await system.sweep('sh', {
    args: ['-c', 'echo text 2>&- >/dev/fd0; exit 0'],
    calls: ['write'],
  });
  expect(failuresOf(result)[0]).toMatchObject({ class: 'ignored', detail: '/dev/fd0 differs in 1 sector' });
  expect(bytes.some(Boolean)).toBe(false);
});
