import { expect, it } from 'vitest';
import { BOX, describeInBrowser, floppy, PATIENCE, visit } from './support.js';

const DISK = floppy({
  box: { data: BOX, mode: 0o100755 },
  frame: Buffer.from('\x1b[2J\x1b[3;5H\xda\xc4\xbf \x1b[41mred\x1b[m\n', 'latin1'),
});
const start = async (options) => (await visit(options)).open({ 'disk.img': DISK });

describeInBrowser("the page's screen", () => {
  it('draws lines and colours where the console would', async () => {
    const tab = await start();
    await tab.type('cat frame\n');
    await tab.shows(/^\n\n {4}┌─┐ red\n#$/);
    expect(await tab.page.locator('.xterm-rows .xterm-bg-1').textContent()).toBe('red');
  });

  it("sends the console's codes for function keys, and for those that a browser keeps", async () => {
    const tab = await start();
    await tab.type('cat >keys\n');
    for (const key of ['F1', 'F5', 'Shift+F2', 'ArrowUp', 'Escape']) await tab.page.keyboard.press(key);
    await tab.page.selectOption('#other-key', 'Ctrl+W');
    await tab.click('Send');
    await tab.type('é\n');
    await tab.click('Send Ctrl+D');
    await tab.page.locator('#file-list li', { hasText: /keys16 B/ }).waitFor();
    expect((await tab.download('Download keys')).bytes.toString('latin1')).toBe(
      '\x1b[M\x1b[Q\x1b[Z\x1b[A\x1b\x17\x82\n',
    );
  });

  it('takes a large paste whole', async () => {
    const tab = await start();
    const text = Array.from({ length: 8000 }, (_, line) => `line ${line} of a long paste\n`).join('');
    await tab.type('cat >pasted; echo done\n');
    await tab.paste(text);
    await tab.page.keyboard.press('Control+D');
    await tab.shows(/^done\n#$/m);
    expect((await tab.download('Download pasted')).bytes.toString()).toBe(text);
  });

  it('pastes with Ctrl-V, and copies a selection with Ctrl-C', async () => {
    const tab = await start({ permissions: ['clipboard-read', 'clipboard-write'] });
    await tab.page.evaluate(() => navigator.clipboard.writeText('echo copied\n'));
    await tab.page.keyboard.press('Control+V');
    await tab.shows(/^copied\n#$/m);
    const { x, y, height } = await tab.page.locator('.xterm-rows > div').nth(1).boundingBox();
    await tab.page.mouse.dblclick(x + 10, y + height / 2);
    await tab.page.keyboard.press('Control+C');
    await expect.poll(() => tab.page.evaluate(() => navigator.clipboard.readText())).toBe('copied');
    await tab.click('Paste');
    await tab.shows(/^# echo copied\ncopied\n# copied$/);
  });

  it('answers while a guest spins or floods it, and can kill one that ignores signals', async () => {
    const tab = await start();
    for (const command of ['./box spin', './box flood']) {
      await tab.type(`${command}\n`);
      await tab.page.locator('#hint[data-state=program]').waitFor();
      expect((await tab.download('Download box')).bytes.equals(BOX)).toBe(true);
      await tab.click('Send Ctrl+C');
      await tab.page.locator('#hint[data-state=shell]').waitFor();
      await tab.shows(/#$/);
    }
    await tab.type('stty raw -echo; ./box spin\n');
    await tab.page.locator('#hint[data-state=program]').waitFor();
    await tab.click('New shell');
    await tab.page.locator('#hint[data-state=shell]').waitFor();
    expect(await tab.run('echo alive')).toBe('alive');
    await tab.type('exit\n');
    await tab.page.getByText('The shell has ended').waitFor();
    await tab.type('\n');
    await tab.shows(/exit\n#$/);
    await tab.type('./box halt\n');
    await tab.page.getByText('Normal System Shutdown').waitFor();
  });

  it('can be left, and the rest reached, by keyboard alone', async () => {
    const tab = await start();
    const { keyboard } = tab.page;
    const focused = () => tab.page.evaluate(() => document.activeElement.id);
    await keyboard.press('Control+]');
    for (let step = 0; step < 20 && (await focused()) !== 'files-tab'; step++) await keyboard.press('Tab');
    for (const key of ['ArrowLeft', 'Tab', 'Space']) await keyboard.press(key);
    expect(await tab.page.isChecked('#tracing')).toBe(true);
  });

  it.each([320, 700, 1000, 1900])('shows all 80 columns in a window %i wide', async (width) => {
    const tab = await start();
    await tab.page.setViewportSize({ width, height: 800 });
    const overflow = () =>
      tab.page.evaluate(() =>
        [document.documentElement, document.getElementById('bezel')].map(
          (box) => box.scrollWidth - box.clientWidth,
        ),
      );
    await expect.poll(overflow, PATIENCE).toEqual([0, 0]);
    const drawn = async () => (await tab.page.locator('.xterm-screen').boundingBox()).width;
    await expect.poll(drawn, PATIENCE).toBeGreaterThan(Math.min(width * 0.55, 850));
  });
});
