import { expect, it } from 'vitest';
import { makeTar } from '../media/make-archives.js';
import { BOX, describeInBrowser, floppy, onHost, textsIn, visit } from './support.js';

describeInBrowser("beside the page's screen", () => {
  it('files can be added, and a directory downloaded as a zip that any host can unpack', async () => {
    const tab = await visit();
    const names = ['Makefile', 'makefile', '..\\up', 'caf\x82'];
    await tab.open({
      'disk.tar': makeTar(names.map((name) => ({ name: `src/${name}`, data: name.slice(0, 2) }))),
    });
    await tab.click('src/');
    await tab.click('Go to /src');
    await tab.choose(
      onHost({ box: BOX, 'a-very-long-name.1': 'one', 'a-very-long-name.2': 'two' }),
      '#add-files',
    );
    await tab.notes(/name\.2 is not copied/);
    expect(await tab.run('/src/box cat /src/a-very-long-na; rm /src/box /src/a-*')).toBe('one');
    const { name, bytes } = await tab.download('Download as zip');
    expect([name, textsIn(bytes)]).toEqual([
      'src.zip',
      {
        'src/': '',
        'src/Makefile': 'Ma',
        'src/makefile%6d616b6566696c65': 'ma',
        'src/___up%2e2e5c7570': '..',
        'src/caf_%63616682': 'ca',
      },
    ]);
  });

  it('a damaged file comes with a warning', async () => {
    const tab = await visit();
    await tab.open({ 'cut.tar': makeTar([{ name: 'data', data: 'x'.repeat(3000) }]).subarray(0, 1536) });
    expect((await tab.download('Download data')).bytes.toString('latin1', 0, 1024)).toBe('x'.repeat(1024));
    await tab.notes('/data is damaged');
  });

  it("a guest's names and output stay text", async () => {
    const tab = await visit();
    const markup = '<b id=x>b';
    await tab.open({ [`${markup}.img`]: floppy({ [markup]: `${markup}\x1b]0;title\x07\n` }) });
    await tab.click('Trace', 'tab');
    await tab.page.check('#tracing');
    await tab.run(`cat '${markup}'; lp <'${markup}'`);
    for (const place of ['#title', '#file-list', '#job-list', '#floppy-list', '#trace-lines', '#screen'])
      await tab.page.locator(place, { hasText: markup }).waitFor({ state: 'attached' });
    await tab.click('Close');
    await tab.page.locator('#kept', { hasText: markup }).waitFor();
    expect(await tab.page.locator('#x').count()).toBe(0);
  });

  it('print jobs download exactly, and are not lost without a word', async () => {
    const tab = await (await visit()).open({ 'disk.img': floppy({ report: 'B\bBold\f' }) });
    await tab.run('cat report >/dev/lp');
    tab.agrees = false;
    await tab.click('Close');
    await expect.poll(() => tab.dialogs.join()).toContain('print jobs');
    await tab.click('Printer (1)', 'tab');
    expect(await tab.page.textContent('#job-list pre')).toBe('Bold');
    expect((await tab.download('Download job-1.txt')).bytes.toString()).toBe('B\bBold\f');
  });

  it('floppies can be changed, written and downloaded', async () => {
    const tab = await (await visit()).open({ 'disk.img': floppy({}) });
    expect(await tab.run('cmp /dev/fd0 /dev/rfd096ds15 && wc -c </dev/fd0')).toMatch(/^ *368640$/);
    await tab.click('Floppy', 'tab');
    await tab.choose(onHost({ 'data.img': Buffer.alloc(368_640, 'data\n') }), '#add-floppies');
    await tab.page.getByRole('radio', { name: 'data.img', checked: true }).waitFor();
    expect(await tab.run('head -1 /dev/rfd0; echo DA >/dev/rfd0')).toBe('data');
    await tab.page.locator('#floppy-list li', { hasText: 'changed' }).waitFor();
    const { bytes } = await tab.download('Download data.img');
    expect([bytes.length, bytes.toString('latin1', 0, 10)]).toEqual([368_640, 'DA\na\ndata\n']);
    await tab.click('No floppy', 'radio');
    expect(await tab.run('cat /dev/fd0')).toContain('cannot open');
  });

  it('the trace marks errnos, survives a flood, and stops', async () => {
    const tab = await (await visit()).open({ 'disk.img': floppy({ box: { data: BOX, mode: 0o100755 } }) });
    const lines = tab.page.locator('#trace-lines div');
    await tab.click('Trace', 'tab');
    await tab.page.check('#tracing');
    await tab.run('./box cat ENOENT');
    await lines
      .filter({ hasText: /open\("ENOENT"/ })
      .locator('mark', { hasText: 'ENOENT' })
      .waitFor();
    await tab.type('./box flood >/dev/null\n');
    await lines.filter({ hasText: 'too fast' }).first().waitFor({ state: 'attached' });
    await tab.click('Send Ctrl+C');
    await lines.filter({ hasText: 'killed by SIGINT' }).waitFor();
    expect(await lines.count()).toBeLessThan(1100);
    await tab.page.uncheck('#tracing');
    await tab.run('./box cat unseen');
    await tab.page.check('#failures-only');
    await tab.run('./box cat seen');
    await lines.filter({ hasText: '"seen"' }).waitFor();
    expect(await lines.filter({ hasText: 'unseen' }).count()).toBe(0);
  });
});
