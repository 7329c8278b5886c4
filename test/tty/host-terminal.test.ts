import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { projectPath } from '../support/cli.js';
import { describeOnPosix, describeWithCommand, itOnPosix } from '../support/needs.js';
import { KEYS, Window, xrunCommand } from './window.js';

const [FORM, GREET, PROMPT] = ['form', 'greet', 'prompt'].map((name) =>
  projectPath(`fixtures/terminal/${name}`),
);
const signal = (window, name) => process.kill(Number(readFileSync(join(window.folder, 'pid'), 'utf8')), name);

async function form(options = {}, args = []) {
  const window = Window.ofXrun([...args, FORM], options);
  await window.waitFor('Ready');
  return window;
}

describeOnPosix('a program that reads lines', () => {
  it('gets editing, hidden input, Ctrl-C and Ctrl-D', async () => {
    const window = Window.ofXrun([PROMPT]);
    await window.type('\r', '[]\n>');
    await window.type(`no\x15cafx${KEYS.backspace}é\r`, '[café]\n>');
    await window.type('secret\r', 'Password:');
    await window.type('hunter2\r', 'length 7\n>');
    await window.type('half\x03', 'interrupted\n>');
    await window.type('\x04', '[status 0, restored]');
    expect(window.lines.slice(window.lines.indexOf('> no')).slice(0, 9)).toEqual([
      '> no',
      'café',
      '[café]',
      '> secret',
      '[secret]',
      'Password:',
      'length 7',
      '> half',
      'interrupted',
    ]);
  });

  it('can be interrupted while it floods the screen', async () => {
    const window = Window.ofXrun([PROMPT]);
    await window.type('flood\r', 'flood flood');
    await window.type('\x03', /interrupted\n>$/);
  });

  it('gets lines and an end of file typed before it started', async () => {
    const window = new Window(`read go; ${xrunCommand(PROMPT)}; echo done; cat`);
    await window.type('\rearly\r\x04', 'done');
    expect(window.text).toBe('\nearly\n> [early]\n> end\ndone');
  });

  it('reaches /dev/tty when its input is a file, and leaves a pipe untranslated', async () => {
    const window = new Window(`${xrunCommand(PROMPT)} </dev/null | cat >out; echo done; cat`);
    await window.type('é\r\x04', 'done');
    expect(readFileSync(join(window.folder, 'out'), 'latin1')).toBe('> [\x82]\n> end\n');
  });
});

itOnPosix('leaves the screen and typed-ahead keys alone for a program that only writes', async () => {
  const window = new Window(
    `read go; echo above; ${xrunCommand(GREET)}; read next; echo "next is $next"; cat`,
  );
  await window.type('\rls\r', 'next is');
  expect(window.text).toBe('\nls\nabove\nhello, terminal ─\nnext is ls');
  expect(window.received).not.toContain('\x1b');
});

describeOnPosix('a full-screen program', () => {
  it('draws in colour, wraps at 80 columns in a larger window, and reads translated keys', async () => {
    const window = await form({ columns: 100, rows: 40 });
    expect(window.lines.slice(0, 7)).toEqual([
      '┌──────┐',
      '│ Café │',
      '└──────┘',
      '',
      `${' '.repeat(77)}wra`,
      'pped',
      '    stair',
    ]);
    const cell = window.line(1).getCell(2);
    expect([cell.getFgColor(), cell.getBgColor(), window.lines[24]]).toEqual([11, 4, 'Ready']);
    await window.type('\x1b[15;5~', 'keys 27 91 111.');
    await window.type('\x1b', 'keys 27.');
    await window.type('\x03', 'keys 3.');
    await window.type('\x03\x03', 'to quit, type Ctrl-] and then q');
  });

  it('says that the window is too small, and redraws when it grows', async () => {
    const window = await form({ rows: 24 });
    expect(window.text).toContain('too small: it is 80x24');
    window.resize(80, 30);
    await window.waitFor(() => window.lines[0] === '┌──────┐' && window.lines[24] === 'Ready');
  });

  it('is not translated with --terminal raw', async () => {
    const window = await form({}, ['--terminal', 'raw']);
    expect(window.received).toContain('\x1b[12mZDDDDDD?');
    expect(window.received).toContain('wrapped\nstair');
    await window.type('\x1bOP', 'keys 27 79 80.');
    await window.type('x', '[status 0, restored]');
  });

  it.each([
    ['a normal exit', (window) => window.pty.write('x'), 0],
    ['a crash', (window) => window.pty.write('!'), 139],
    ['SIGTERM', (window) => signal(window, 'SIGTERM'), 143],
    ['the escape key', (window) => window.pty.write('\x1dq'), 130],
  ])('leaves modes, cursor and colours as they were after %s', async (_, end, status) => {
    const window = await form({ rows: 30 });
    expect(window.received).toContain('\x1b[?25l');
    end(window);
    await window.waitFor(/\[status.*\]/);
    expect(window.text).toContain(`\n[status ${status}, restored]`);
    const row = window.lines.findIndex((line) => line.startsWith('[status'));
    expect([row > 24, window.line(row).getCell(0).isAttributeDefault()]).toEqual([true, true]);
    expect(window.received.match(/\x1b\[\?25./g).at(-1)).toBe('\x1b[?25h');
  });
});

itOnPosix('ends when its terminal goes away', async () => {
  const window = new Window(`trap '' HUP; ${xrunCommand(FORM)}; echo $? >status`);
  await window.waitFor('Ready');
  window.pty.destroy();
  await expect
    .poll(() => readFileSync(join(window.folder, 'status'), 'utf8'), { timeout: 30_000 })
    .toBe('129\n');
});

describeWithCommand('bash')('under job control', () => {
  async function shell() {
    const window = new Window('exec bash --norc -b', {
      columns: 200,
      rows: 40,
      env: { PS1: 'host$ ', HISTFILE: '' },
    });
    await window.waitFor('host$');
    return window;
  }

  it('runs in the background until it wants keys', async () => {
    const window = await shell();
    await window.type(`${xrunCommand(GREET)} &\r`, /hello, terminal[^]*Done/);
    await window.type(`stty -g >before; ${xrunCommand(PROMPT)} &\r`, 'Stopped');
    await window.type('fg\r', /fg\n.*prompt'/);
    await window.type('late\r', '[late]');
    await window.type('\x04', /end\nhost\$$/);
    await window.type('stty -g | cmp - before; echo "differs: $?"\r', 'differs: 0');
  });

  it('suspends on Ctrl-] z, and redraws on fg', async () => {
    const window = await shell();
    await window.type(`${xrunCommand(FORM)}\r`, 'Ready');
    await window.type('\x1dz', 'Stopped');
    await window.type(
      'clear; fg\r',
      () => window.lines[0] === '┌──────┐' && !window.text.includes('Stopped'),
    );
    await window.type(KEYS.up, 'keys 27 91 65.');
  });
});
