import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { projectPath, scratchFolder } from '../support/cli.js';
import { describeOnPosix, describeWithMedia, itOnPosix, onWindows, releaseImages } from '../support/needs.js';
import { Window } from './window.js';

const NEXT = '\x1dn';

function folderOfFloppies() {
  const cwd = scratchFolder();
  for (const number of [1, 2, 10]) writeFileSync(join(cwd, `disk${number}.img`), `piece ${number}\n`);
  return cwd;
}

itOnPosix(
  'gives an installer each floppy that it asks for, and none of the keys that changed it',
  async () => {
    const installer = `for volume in A B C; do
    echo "Insert volume $volume"; read answer; test -z "$answer" || exit 9; cat /dev/rinstall
  done`;
    const args = ['--device', '/dev/fd0=disk*.img:ro', 'sh', '-c', installer];
    const window = Window.ofXrun(args, { cwd: folderOfFloppies() });
    await window.type('\r', 'piece 1\nInsert volume B');
    await window.type(NEXT, 'xrun: /dev/fd0 now holds floppy 2 of 3, disk2.img');
    await window.type('\r', 'piece 2\nInsert volume C');
    // As a person types them.
    window.pty.write(NEXT[0]);
    await new Promise((resolve) => setTimeout(resolve, 50));
    await window.type(`${NEXT[1]}\r`, 'piece 10\n[status 0, restored]');
  },
);

itOnPosix('leaves the guest a Ctrl-] that no n follows, and both where there is no list', async () => {
  const counter = ['sh', '-c', 'echo ready; line | wc -c'];
  for (const [floppies, keys] of [
    ['disk1.img,disk2.img', '\x1dx'],
    ['disk1.img', NEXT],
  ]) {
    const window = Window.ofXrun(['--device', `/dev/fd0=${floppies}`, ...counter], {
      cwd: folderOfFloppies(),
    });
    await window.type(`${keys}\r`, /\b3\n\[status 0/);
  }
});

itOnPosix('shows the change over a full screen', async () => {
  const args = ['--device', '/dev/fd0=.', projectPath('fixtures/terminal/form')];
  const window = Window.ofXrun(args, { cwd: folderOfFloppies() });
  await window.waitFor('Ready');
  await window.type(NEXT, 'floppy 2 of 3');
  expect(window.lines[0]).toMatch(/disk2.img$/);
});

(onWindows ? describeOnPosix : describeWithMedia)("SCO's custom", () => {
  it('installs the editors from three floppies', async () => {
    const image = (name) => join(releaseImages('sco-286-2.3.2d'), `${name}.img`);
    const system = ['B1', 'B2', 'N1-BOOT', 'N2', 'N3'].map(image);
    const window = Window.ofXrun(['--device', `/dev/fd0=${image('X?')}:ro`, ...system]);
    const endsWith = (pattern) => () => pattern.test(window.text.replace(/\s+/g, ' '));
    const askedFor = (volume) => endsWith(new RegExp(`volume ${volume} and press <RETURN>[^:]*:$`));
    await window.type('echo q | ex; custom\r', /ex: not found[^]*Select a set/);
    await window.type('1\r', askedFor('X1'));
    await window.type('\r', endsWith(/Select an option[^:]*:$/));
    await window.type('1\r', /Enter the package/);
    await window.type('EX\r', askedFor('X1'));
    await window.type('\r', askedFor('X2'));
    await window.type(NEXT, '2 of 4, X2.img');
    await window.type('\r', askedFor('X4'));
    await window.type(NEXT + NEXT, '4 of 4, X4.img');
    await window.type('\r', endsWith(/X4.img.*Select an option[^:]*:$/));
    await window.type('q\r', /#$/);
    await window.type('(echo a; echo installed; echo .; echo s/i/I/p; echo q!) | ex -\r', 'Installed');
  });
});
