import { truncateSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { makeTar } from '../media/make-archives.js';
import { makeHardDisk } from '../media/make-file-system.js';
import { makeQcow2 } from '../media/make-virtual-disks.js';
import { noise, sample } from '../media/support.js';
import { xrun } from '../support/cli.js';
import { BOX, describeInBrowser, floppy, onHost, visit } from './support.js';

describeInBrowser('opening files in the page', () => {
  it('runs the demo in colour and then our shell, with no shared memory', async () => {
    const tab = await visit();
    await tab.page.getByText('never leave this browser').waitFor();
    await tab.click('No disks? Run the demo');
    await tab.shows(/finds the costliest: row 10, 3120 steps\n#$/);
    expect(await tab.page.locator('.xterm-rows .xterm-fg-13').count()).toBeGreaterThan(0);
    await tab.page.context().setOffline(true);
    expect(await tab.run('ls')).toBe('demo');
    expect(await tab.page.evaluate(() => typeof SharedArrayBuffer)).toBe('undefined');
  });

  it('reads packed images and virtual disks, and loads a reader only for its format', async () => {
    const asked = [];
    const tab = await visit({
      prepare: (page) => page.context().on('request', (request) => asked.push(request.url())),
    });
    const image = floppy({ one: 'first floppy\n' });
    const files = {
      'a.img.gz': gzipSync(image),
      'a.qcow2': makeQcow2(makeHardDisk([image]), { compressed: true }),
      ...Object.fromEntries(
        ['pile-64.zip', 'disk1.img.bz2', 'disk1.img.xz', 'pile.7z'].map((name) => [name, sample(name)]),
      ),
    };
    for (const [name, bytes] of Object.entries(files)) {
      expect(asked.join()).not.toContain('7z.js');
      await tab.open({ [name]: bytes });
      expect([name, await tab.run('head -1 /one'), await tab.notices()]).toEqual([name, 'first floppy', '']);
      await tab.click('Close');
      await tab.page.getByRole('button', { name: `Open ${name}` }).waitFor();
    }
    expect(asked.join()).toContain('7z.js');
  });

  it('takes a drop of a pile with a program, and runs that on it', async () => {
    const tab = await visit();
    const files = {
      'disk2.tar': makeTar([{ name: 'both', data: 'later\n' }]),
      'disk1.img': floppy({ both: 'earlier\n' }),
      'a long name for box': BOX,
      'notes.txt': Buffer.from('read me\n'),
    };
    const dataTransfer = await tab.page.evaluateHandle(
      (all) => {
        const transfer = new DataTransfer();
        for (const [name, text] of all)
          transfer.items.add(new File([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))], name));
        return transfer;
      },
      Object.entries(files).map(([name, bytes]) => [name, bytes.toString('base64')]),
    );
    await tab.page.dispatchEvent('#drop', 'drop', { dataTransfer });
    await tab.prompts();
    await tab.notes(/a long name for box ended with status/);
    expect(await tab.run('cat /both notes.txt')).toBe('later\nread me');
  });

  it("refuses bad files in the command's words, and keeps nothing of them", async () => {
    const tab = await visit();
    const bad = {
      'noise.img': noise(368_640).replaceAll('A', '\0'),
      'cut.zip': sample('pile-64.zip').subarray(0, -40),
      'linux-program': Buffer.from('\x7fELF'.padEnd(600, '\0')),
      'cut-program': BOX.subarray(0, 200),
      'photo.png': Buffer.from(`\x89PNG\r\n\x1a\n\0\0\0\r${noise(3000)}`, 'latin1'),
    };
    for (const path of onHost(bad)) {
      const { stderr, status } = xrun([basename(path)], { cwd: dirname(path) });
      expect(status, stderr).toBeGreaterThan(124);
      await tab.choose(path);
      await tab.page.locator('#failure', { hasText: basename(path) }).waitFor();
      expect(`xrun: ${await tab.failure()}\n`).toBe(stderr);
    }
    await tab.page.reload();
    await tab.open({ 'good.img': floppy({}) });
    await tab.click('Close');
    await expect.poll(() => tab.page.locator('#kept .name').allTextContents()).toEqual(['good.img']);
  });

  it("offers a disk's file systems, and remembers the choice", async () => {
    const tab = await visit();
    const divisions = ['root', 'user'].map((which) => floppy({ which }));
    await tab.choose(onHost({ 'disk.img': makeHardDisk([{ divisions }]) }));
    expect(await tab.failure()).toContain('it has 2 file systems');
    await tab.page.locator('#failure button').last().click();
    await tab.prompts();
    await tab.isKept();
    await tab.page.reload();
    await tab.prompts();
    expect(await tab.run('cat /which')).toBe('user');
  });

  it('reads a disk of 6 GB on demand, and has its changes when it is chosen again', async () => {
    const [path] = onHost({ 'big.img': makeHardDisk([floppy({ note: 'small\n' })]) });
    truncateSync(path, 6 * 2 ** 30);
    const tab = await (await visit()).open([path]);
    await tab.run('echo more >>/note');
    await tab.isKept();
    await tab.page.reload();
    expect(await tab.failure()).toMatch(/your changes are kept.* big\.img/);
    await tab.open([path]);
    expect(await tab.run('cat /note')).toBe('small\nmore');
  });

  it('says so when a disk changes on the host while it is open', async () => {
    const image = floppy({ filler: noise(6e6), last: 'at the end' }, { blocks: 7000 });
    const [path] = onHost({ 'disk.img': image });
    const tab = await (await visit()).open([path]);
    writeFileSync(path, 'gone');
    expect(await tab.run('cat /last')).not.toContain('at the end');
    await tab.notes('cannot read disk.img');
  });

  it("gives our shell where the disk's own does not run", async () => {
    const tab = await visit();
    await tab.open({ 'disk.tar': makeTar([{ name: 'bin/sh', mode: 0o755, data: BOX.subarray(0, 200) }]) });
    await tab.notes(/^\/bin\/sh: .*xrun's own shell/);
    expect(await tab.run('expr 6 \\* 7')).toBe('42');
  });
});
