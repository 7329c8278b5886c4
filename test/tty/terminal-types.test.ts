import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { findEntry, motion, numberIn, textIn } from '../../src/libc-shim/termcap/entries.js';
import { DEFAULT_TERMCAP } from '../../src/system/default-termcap.js';
import { boot } from '../api/support.js';
import { describeOnPosix } from '../support/needs.js';
import { Desk } from './desk.js';
import { Window } from './window.js';

describe.each([
  ['console', 'ansi'],
  ['vt100', 'vt100'],
  ['wyse60', 'wyse60'],
])('our termcap entry for the %s', (type, term) => {
  const entry = findEntry(DEFAULT_TERMCAP, term);
  const all = (ids) =>
    ids
      .split(' ')
      .map((id) => textIn(entry, id))
      .join('');

  it('draws what it says', () => {
    const at = (row, column) => motion(textIn(entry, 'cm'), column, row, {});
    const desk = new Desk(
      type,
      `junk${all('cl')}${at(1, 2)}${all('GS G2 GH GD G1 GV GR GC GL G3 GU G4 GE up nd')}a${all('ho CF CO PN')}p${all('PS')}`,
    );
    expect([desk.text, desk.printed]).toEqual([`${'a'.padStart(15)}\n  ┌─┬┐│├┼┤└┴┘`, ['p']]);
    expect([numberIn(entry, 'li'), numberIn(entry, 'co')]).toEqual([desk.screen.height, desk.screen.width]);
  });

  it('has its keys', () => {
    const keys = 'Up Down Left Right Home End PageUp PageDown Backspace F1 F2 F3 F4 F5 F6 F7 F8 F9 F10';
    const expected = all('ku kd kl kr HM EN PU PD kb k1 k2 k3 k4 k5 k6 k7 k8 k9 k0');
    expect(new Desk(type).press(...keys.split(' '))).toBe(
      expected.replaceAll('\x1b[', '«').replaceAll('\x1b', '‹'),
    );
  });
});

describe("the API's terminal", () => {
  async function environment(type, files) {
    const system = await boot({ files });
    await system.run('sh', { args: ['-c', 'env >/tmp/env'], terminal: system.terminal({ type }) });
    return system.files.text('/tmp/env');
  }

  it("leaves the guest's own entry alone", async () => {
    const text = await environment('wyse60', { '/etc/termcap': 'w7|wyse60:cl=\\E*:\n' });
    expect(text).toMatch(/^TERM=wyse60$/m);
    expect(text).not.toContain('TERMCAP');
  });

  it('stands in for an entry that the guest lacks', async () => {
    expect(await environment('wyse60', { '/etc/termcap': 'li|ansi:co#80:\n' })).toMatch(
      /^TERMCAP=xr\|wyse60:co#80:.*:cl=\\E\+:/m,
    );
  });

  it('refuses an unknown type', async () => {
    const system = await boot();
    expect(() => system.terminal({ type: 'vt52' })).toThrow('one of console, vt100, wyse60');
  });
});

describeOnPosix('in a window', () => {
  it.each([
    ['vt100', '\\033[2J\\033[2;3H\\033(0lqk\\033(B\\033[5ijob\\033[4i', '\x1bOP'],
    ['wyse60', '\\033*\\033=!\\042\\033H2\\033H:\\033H3\\033d#job\\024', '\x01@'],
  ])('--terminal %s translates the screen and the keys, and prints', async (type, output, key) => {
    const script = `echo '${output}'; echo $TERM; line >key`;
    const window = Window.ofXrun(['--terminal', type, '--lp', 'terminal=out', 'sh', '-c', script], {
      rows: 24,
    });
    await window.waitFor(`\n  ┌─┐\n${type}`);
    await window.type('\x1bOP\r', '[status 0, restored]');
    expect(window.text).not.toMatch(/job|xrun/);
    expect(['key', 'out'].map((name) => readFileSync(join(window.folder, name), 'latin1'))).toEqual([
      `${key}\n`,
      'job',
    ]);
  });

  it("raw mode has the window's size, even under a name that termcap lacks", async () => {
    const options = { columns: 120, rows: 40, env: { TERM: 'xterm-direct' } };
    const window = Window.ofXrun(['--terminal', 'raw', 'sh', '-c', 'env >env'], options);
    await window.waitFor('[status 0');
    const text = readFileSync(join(window.folder, 'env'), 'latin1');
    const [, entry] = /^TERMCAP=(.*)$/m.exec(text);
    expect([numberIn(entry, 'co'), numberIn(entry, 'li'), textIn(entry, 'al'), textIn(entry, 'up')]).toEqual([
      120,
      40,
      '\x1b[L',
      '\x1b[A',
    ]);
    expect(text).toMatch(/^LINES=40$/m);
  });

  it('raw mode takes a smaller size from LINES', async () => {
    const args = ['--terminal', 'raw', '--env', 'LINES=30', 'sh', '-c', 'env | grep TERMCAP'];
    await Window.ofXrun(args, { columns: 120, rows: 60 }).waitFor(':co#120:li#30:');
  });
});
