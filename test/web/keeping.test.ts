import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import { noise } from '../media/support.js';
import { xrun } from '../support/cli.js';
import { describeInBrowser, floppy, onHost, visit } from './support.js';

const DISK = floppy({ letter: 'Dear Sir\n', old: 'old\n', script: 'echo ran\n' });
const CHANGE = 'echo Yours >>letter; rm old; mkdir new; ln letter new/link; >new/empty; chmod 751 script';
const LOOK = 'cat new/link; ls new old 2>&1 | sort; ls -l script | cut -c1-10';
const SEEN = /^Dear Sir\nYours\n[^]*empty\nlink\n[^]*old not found\n-rwxr-x--x\n?$/;

describeInBrowser('changes in the page', () => {
  it('last through a reload, and are there when the same disk is chosen again', async () => {
    const tab = await (await visit()).open({ 'disk.img': DISK });
    await tab.run(CHANGE);
    await tab.isKept();
    await tab.page.reload();
    await tab.prompts();
    expect(await tab.run(LOOK)).toMatch(SEEN);
    expect((await tab.download('Download letter')).bytes.toString()).toBe('Dear Sir\nYours\n');
    await tab.click('Close');
    await tab.page.locator('#kept li').waitFor();
    await tab.open({ 'disk.img': DISK });
    expect([await tab.run(LOOK), await tab.notices()]).toEqual([expect.stringMatching(SEEN), '']);

    await tab.click('Close');
    await tab.click('Forget disk.img');
    await tab.page.locator('#kept').waitFor({ state: 'hidden' });
    await tab.open({ 'disk.img': DISK });
    expect(await tab.run('cat letter')).toBe('Dear Sir');
  });

  it('keep a large file exactly, through cuts and rewrites', async () => {
    const [first, second] = [noise(300_000), `start${'\0'.repeat(140_000)}end`].map((text) =>
      Buffer.from(text),
    );
    const tab = await (await visit()).open({ 'disk.img': DISK });
    for (const data of [first, second]) {
      await tab.choose(onHost({ data }), '#add-files');
      await tab.page.locator('#file-list li', { hasText: `${Math.round(data.length / 1024)} KB` }).waitFor();
      await tab.isKept();
      await tab.page.reload();
      expect((await tab.download('Download data')).bytes.equals(data)).toBe(true);
    }
    expect(tab.dialogs).toContain('Replace data in /?');
  });

  it('download as a folder for --save, which another browser takes too', async () => {
    const [disk] = onHost({ 'disk.img': DISK });
    const tab = await (await visit()).open([disk]);
    await tab.run(CHANGE);
    const { name, bytes } = await tab.download('Download changes');
    const [unpacked] = onHost(unzipSync(bytes));
    const folder = join(dirname(unpacked), 'xrun-changes');
    expect(xrun(['--save', folder, '--cwd', '/', disk, '/bin/sh', '-c', LOOK])).toMatchObject({
      stdout: expect.stringMatching(SEEN),
      stderr: '',
      status: 0,
    });
    const [zip] = onHost({ [name]: bytes });
    expect(xrun(['--save', zip, disk, '/bin/true']).stderr).toContain('unzip it');

    const other = await (await visit()).open([disk, zip]);
    expect([await other.run(LOOK), await other.notices()]).toEqual([expect.stringMatching(SEEN), '']);
    await other.click('Close');
    const again = await other.download(`Download the changes to disk.img, ${name}`);
    expect(Object.keys(unzipSync(again.bytes))).toEqual(
      expect.arrayContaining(Object.keys(unzipSync(bytes))),
    );
  });

  it('in two tabs are both kept', async () => {
    const one = await (await visit()).open({ 'disk.img': DISK });
    await one.run('echo shared >note');
    await one.isKept();
    const two = await (await one.another()).open({ 'disk.img': DISK });
    await two.run('echo two >>note');
    await two.isKept();
    await one.run('echo one >>note');
    await expect.poll(async () => (await one.notices()) + (await two.notices())).toContain('another tab');
    for (const [word, tab] of Object.entries({ one, two })) {
      await tab.isKept();
      await tab.page.reload();
      await tab.prompts();
      expect(await tab.run('cat note')).toBe(`shared\n${word}`);
    }
  });

  it('bring a warning where the browser has no room for them', async () => {
    const tab = await visit();
    const devtools = await tab.page.context().newCDPSession(tab.page);
    await devtools.send('Storage.overrideQuotaForOrigin', {
      origin: new URL(tab.page.url()).origin,
      quotaSize: 1,
    });
    await tab.open({ 'disk.img': DISK });
    await tab.choose(onHost({ data: noise(3e6) }), '#add-files');
    await tab.notes('cannot keep your changes');
    tab.agrees = false;
    await tab.click('Close');
    await expect.poll(() => tab.dialogs).toEqual(['Close, and lose changes that this browser has not kept?']);
    const saved = Object.values(unzipSync((await tab.download('Download changes')).bytes));
    expect(saved.map(({ length }) => length)).toContain(3e6);
  });

  it('are not all that a reload could lose: it warns of a running program', async () => {
    const tab = await (await visit()).open({ 'disk.img': DISK });
    await tab.type('cat\n');
    await tab.page.locator('#hint[data-state=program]').waitFor();
    await tab.page.reload();
    expect(tab.dialogs).toEqual(['beforeunload']);
    await tab.prompts();
    await tab.isKept();
    await tab.page.click('#path');
    await tab.page.reload();
    expect(tab.dialogs).toHaveLength(1);
  });
});
