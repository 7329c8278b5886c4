import { appendFileSync, cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { scratchFolder, xrun } from '../support/cli.js';
import {
  describeOnPosix,
  describeWithMedia,
  itNeeding,
  onWindows,
  releaseImages,
  releaseRoot,
} from '../support/needs.js';
import { FarEnd, eventually, hasSerial } from './far-end.js';
import { KEYS, Window } from './window.js';

const [IBM, SCO, SCO_WITH_ROGUE] = ['ibm-1.0', 'sco-286-2.3.2d', 'sco-286-2.2.3b'];
const TYPES = ['console', 'vt100', 'wyse60'];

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

    it.each(TYPES)('vi edits with the arrow keys and saves, on a %s', async (type) => {
      const window = await start(release, ['--terminal', type, 'vi', 'f'], '[New file]');
      await window.type('ione\rtwo\rthree', 'one\ntwo\nthree\n~');
      await window.type('\x1b', () => window.cursor[1] === 4);
      await window.type(`${KEYS.up}${KEYS.left}x`, 'one\nto\nthree');
      await window.type(`${KEYS.up}${KEYS.right}rX${KEYS.down}${KEYS.down}rY`, 'onX\nto\nthYee');
      await window.type(':wq\r', 'restored]');
      expect(readFileSync(join(window.folder, 'f'), 'latin1')).toBe('onX\nto\nthYee\n');
    });

    it.each([...TYPES, 'raw'])('vi scrolls both ways, and opens and deletes lines, on a %s', async (type) => {
      const [cwd, size] = [scratchFolder(), type === 'raw' ? { columns: 100, rows: 40 } : {}];
      const lines = Array.from({ length: 99 }, (_, index) => `line ${index + 1}\tof the file`);
      writeFileSync(join(cwd, 'f'), `${lines.join('\n')}\n`);
      const options = ['--terminal', type, '--env', 'EXINIT=set redraw'];
      const window = Window.ofXrun([...root(release), ...options, 'vi', 'f'], { cwd, ...size });
      const height = { console: 24, raw: 39 }[type] ?? 23;
      const showsFrom = (first) => () =>
        window.lines
          .slice(0, height)
          .every((line, row) => line.replace(/ +of/, '\tof') === lines[first + row]);
      await window.waitFor(showsFrom(0));
      await window.type('Ljjj', showsFrom(3));
      await window.type('Hkk', showsFrom(1));
      lines.splice(3, 1);
      await window.type('jjdd', showsFrom(1));
      lines.splice(4, 0, 'new');
      await window.type('onew\x1b', showsFrom(1));
      await window.type(':q!\r', 'restored]');
    });

    it.each(TYPES)('vsh draws its box on a %s', async (type) => {
      const window = await start(
        release,
        ['--terminal', type, '--cwd', '/etc', 'vsh'],
        /Select option[^]*XENIX/,
      );
      // It sends the delays of the VT100's entry as digits.
      await window.waitFor(/^┌─+ \/etc 5?─+┐\n(│.{78}│\n)+└─.*┘$/m);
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

  itNeeding('Linux and @serialport/bindings-cpp', hasSerial)('cu talks over a pseudo-terminal', async () => {
    appendFileSync(join(copies, SCO, 'usr/lib/uucp/Devices'), 'Direct tty1a - 2400 direct\n');
    for (const [release, line] of [
      [IBM, 'tty00'],
      [SCO_WITH_ROGUE, 'tty1a'],
      [SCO, 'tty1a'],
    ]) {
      const far = new FarEnd();
      const window = await start(
        release,
        ['--serial', `${line}=${far.path}`, 'cu', '-l', line, '-s', '2400', 'dir'],
        'Connected',
      );
      await far.send('login: ');
      await window.waitFor('login:');
      window.pty.write('clerk\r');
      await eventually(() => expect(far.text).toBe('clerk\r'));
      expect(far.settings).toContain('speed 2400 baud');
      await window.type('~.\r', /Disconnected[^]*status 0, restored/);
      await eventually(() => expect(far.isUp).toBe(false));
    }
  });

  it("SCO's own spooler prints, once it is started", () => {
    const cwd = scratchFolder();
    const script = `(cd /; /etc/fixperm -s -c -dLPR /etc/perms/ext)
      /usr/lib/lpadmin -pinv -v/dev/lp1 -mdumb; /usr/lib/accept inv; enable inv; echo ours | lp -dinv
      /usr/lib/lpsched; sleep 5; echo theirs | lp -dinv; sleep 60; /usr/lib/lpshut`;
    const { stdout } = xrun(
      ['--root', releaseImages(SCO), '--deterministic', '--lp', 'lp1=out', 'sh', '-c', script],
      { cwd },
    );
    expect(stdout).toContain('request id is inv-1');
    expect(readFileSync(join(cwd, 'out'), 'latin1')).toMatch(
      /^ours\n\f*[X#\s]*User: [^]*Printer: inv[^]*theirs\n/,
    );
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
