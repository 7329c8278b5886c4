import { expect, it } from 'vitest';
import { floppiesOf } from '../media/support.js';
import { describeWithMedia } from '../support/needs.js';
import { describeInBrowser, visit } from './support.js';

const SOURCE = 'main() { printf("%d from 1984\\n", 6 * 7); }';

describeWithMedia("IBM's ten floppies", () =>
  describeInBrowser('in the page', () => {
    it('edit with vi and compile with cc, and the program is there after a reload', async () => {
      const tab = await (await visit()).open(floppiesOf('ibm-1.0'));
      await tab.type('vi answer.c\n');
      await tab.shows(/~\n"answer.c" \[New file\]/);
      await tab.type(`i${SOURCE}`);
      await tab.page.keyboard.press('Escape');
      await tab.type(':wq\n');
      await tab.shows(/1 line, 44 characters\s+#$/);
      expect(await tab.run('cc -o answer answer.c && ./answer')).toMatch(/42 from 1984$/);
      expect((await tab.download('Download answer.c')).bytes.toString()).toBe(`${SOURCE}\n`);
      await tab.isKept();
      await tab.page.reload();
      await tab.prompts();
      expect([await tab.run('./answer'), await tab.notices()]).toEqual(['42 from 1984', '']);
    });

    it('make and mount a file system on a blank floppy, which must stay in while it is mounted', async () => {
      const tab = await (await visit()).open(floppiesOf('ibm-1.0'));
      await tab.click('Floppy', 'tab');
      await tab.click('Insert a blank');
      await tab.run('/etc/mkfs /dev/fd0 1200; mkdir /a; /etc/mount /dev/fd0 /a; echo carried >/a/note');
      await tab.click('No floppy', 'radio');
      await tab.notes('blank11.img is mounted');
      await tab.run('/etc/umount /dev/fd0');
      const { name, bytes } = await tab.download('Download blank11.img');
      const other = await (await visit()).open({ [name]: bytes });
      expect(await other.run('cat /note')).toBe('carried');
    });
  }),
);
