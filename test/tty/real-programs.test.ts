import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { scratchFolder, xrun } from '../support/cli.js';
import { describeOnPosix, describeWithMedia, onWindows, releaseRoot } from '../support/needs.js';
import { KEYS, Window } from './window.js';

const [IBM, SCO, SCO_WITH_ROGUE] = ['ibm-1.0', 'sco-286-2.3.2d', 'sco-286-2.2.3b'];

(onWindows ? describeOnPosix : describeWithMedia)('real programs on a terminal', () => {
  let copies;
  beforeAll(() => {
    copies = mkdtempSync(join(tmpdir(), 'xrun-terminal-'));
    for (const release of [IBM, SCO, SCO_WITH_ROGUE]) {
      cpSync(releaseRoot(release), join(copies, release), { recursive: true });
    }
  });
  afterAll(() => rmSync(copies, { recursive: true }));
  const root = (release) => ['--root', join(copies, release)];

  async function start(release, args, wanted) {
    const window = Window.ofXrun([...root(release), ...args]);
    await window.waitFor(wanted);
    return window;
  }

  describe.each([IBM, SCO])('%s', (release) => {
    it.each(['sh', 'csh'])('%s edits lines, and takes Ctrl-C and Ctrl-D', async (shell) => {
      const window = await start(release, [shell], /#$/);
      await window.type('echo ready\r', /^ready\n#$/m);
      await window.type(`junk\x15echo helx${KEYS.backspace}lo\r`, /^hello\n#$/m);
      await window.type('cat -u\rrunning\r', /^running\nrunning$/m);
      await window.type('\x03', /^running\n+#$/m);
      await window.type('\x04', 'restored]');
    });

    it('stty shows and sets modes, and tty names the console', async () => {
      const window = await start(release, ['sh'], /#$/);
      await window.type('tty; stty -a\r', /^\/dev\/console\n.*intr = \^c[^]* icanon -xcase echo [^]*#$/im);
      await window.type("stty -echo kill '@'; echo set\r", /^set\n#$/m);
      await window.type('unseen@stty\r', /kill = @[^]*-echo /);
      expect(window.text).not.toContain('unseen');
    });

    it('more pages', async () => {
      const cwd = scratchFolder();
      writeFileSync(join(cwd, 'f'), Array.from({ length: 99 }, (_, index) => `line ${index + 1}\n`).join(''));
      const window = Window.ofXrun([...root(release), 'more', 'f'], { cwd });
      await window.waitFor(/^line 1\n[^]*\nline 2\d\n--More--/);
      await window.type(' ', /\nline 4\d\n--More--/);
      await window.type('q', '[status 0, restored]');
    });

    it('passwd and login do not echo', async () => {
      const window = await start(release, ['sh', '-c', 'passwd root; exec /etc/login root'], 'New password:');
      await window.type('Secret12\r', 'Re-enter new password:');
      await window.type('Secret12\r', /^Password:/m);
      await window.type('Secret13\r', 'Login incorrect');
      expect(window.received).not.toContain('Secret');
    });

    it('vi edits with the arrow keys and saves', async () => {
      const window = await start(release, ['vi', 'f'], '[New file]');
      await window.type('ione\rtwo\rthree', 'one\ntwo\nthree\n~');
      await window.type('\x1b', () => window.cursor[1] === 4);
      await window.type(`${KEYS.up}${KEYS.left}x`, 'one\nto\nthree');
      await window.type(`${KEYS.up}${KEYS.right}rX${KEYS.down}${KEYS.down}rY`, 'onX\nto\nthYee');
      await window.type(':wq\r', 'restored]');
      expect(readFileSync(join(window.folder, 'f'), 'latin1')).toBe('onX\nto\nthYee\n');
    });

    it('vsh draws its box', async () => {
      const window = await start(release, ['--cwd', '/etc', 'vsh'], /Select option[^]*XENIX/);
      await window.waitFor(/^┌─+ \/etc ─+┐\n(│.{78}│\n)+└─.*┘$/m);
    });

    it('date prints the right day', () => {
      const date = (...options) =>
        xrun([...root(release), ...options, 'date'], { env: { TZ: 'Europe/Berlin' } }).stdout;
      expect(date('--date', '4 July 1987 15:30')).toMatch(/^Sat Jul {2}4 15:30:\d\d CES 1987\n$/);
      expect(date('--date', '2026-03-20 21:11')).toMatch(/^Fri Mar 20 21:11:\d\d CET 2026\n$/);
      expect(date('--date', '2026-03-20 21:11', '--keep-date-bugs')).toMatch(/^Fri Mar 21 21:11/);
      expect(xrun([...root(release), '--trace', 'date']).stderr).toMatch(/corrected in memory: dysize at /);
      expect(date('--date', '2024-02-29 12:00', '--years-back', '28')).toMatch(
        /^Thu Feb 29 12:00:\d\d CET 1996\n$/,
      );
    });

    it('pr | lpr arrives', () => {
      const cwd = scratchFolder();
      writeFileSync(join(cwd, 'f'), 'body\n');
      xrun([...root(release), '--printer', 'out', 'sh', '-c', 'pr f | lpr'], { cwd });
      expect(readFileSync(join(cwd, 'out'), 'latin1')).toMatch(/^\n\n.* f Page 1\n\n\nbody\n{61}$/);
    });
  });

  it.each([
    ['rogue', SCO_WITH_ROGUE, /Level: 1 +Gold: 0/, 'i', /food/],
    ['greed', SCO, /^\d{70}[^]*score/m, 'hjkl', /score +[1-9]/],
    ['mille', SCO, /--HAND--[^]*Move:/, 'p', /^P \w/m],
    ['chase', SCO, /C {2}H {2}A {2}S {2}E[^]*redraw/, 'L', /play another/],
  ])('%s plays', async (game, release, opening, keys, result) => {
    const window = await start(release, ['--date', '1987-07-04', `/usr/games/${game}`], opening);
    await window.type(keys, result);
  });

  it('setcolor and setkey program the console', async () => {
    const window = await start(
      SCO,
      ['sh', '-c', 'setcolor yellow blue; setkey 1 help; echo set; cat -u'],
      'set',
    );
    await window.type('x\r', /^x\nx$/m);
    await window.type('\x1bOP\r', /^help\nhelp$/m);
    const cell = window.line(window.lines.lastIndexOf('help')).getCell(0);
    expect([cell.getFgColor(), cell.getBgColor()]).toEqual([11, 4]);
  });
});
