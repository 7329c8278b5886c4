import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { projectPath } from '../support/cli.js';
import { describeOnPosix, describeWithCommand } from '../support/needs.js';
import { KEYS, Window, xrunCommand } from '../tty/window.js';
import { patiently, startServer } from './support.js';

const [FORM, GREET, PROMPT] = ['form', 'greet', 'prompt'].map((name) =>
  projectPath(`fixtures/terminal/${name}`),
);
const SHOW_CURSOR = '\x1b[?25h';
const signal = (window, name) => process.kill(Number(readFileSync(join(window.folder, 'pid'), 'utf8')), name);
const who = (server) =>
  server
    .run(['who'])
    .stdout.match(/^\w+ +\w+/gm)
    ?.map((line) => line.replace(/ +/, ' ')) ?? [];

async function opened(args, wanted, options) {
  const window = Window.ofXrun(args, options);
  await window.waitFor(wanted);
  return window;
}

describeOnPosix('a client on a terminal', () => {
  it('has line editing, Ctrl-C during a flood, and Ctrl-D', async () => {
    const window = await opened((await startServer()).args([PROMPT]), '>');
    await window.type('\r', '[]\n>');
    await window.type(`no\x15cafx${KEYS.backspace}é\r`, '[café]\n>');
    await window.type('flood\r', 'flood flood');
    await window.type('\x03', /interrupted\n>$/);
    await window.type('\x04', '[status 0, restored]');
  });

  it.each([[[]], [['--charset', 'cp866']], [['--terminal', 'raw']]])(
    'shows what a lone command shows with %j',
    async (options) => {
      const server = await startServer();
      const screens = [];
      for (const args of [[...options, FORM], server.args([...options, FORM])]) {
        const window = await opened(args, 'Ready');
        await window.type(KEYS.up, /keys 27 91 65\./);
        screens.push(window.text);
        await window.type('x', '[status 0, restored]');
      }
      expect(screens[1]).toBe(screens[0]);
    },
  );

  it('leaves typed-ahead keys alone for a program that only writes', async () => {
    const server = await startServer();
    const window = new Window(
      `read go; ${xrunCommand(...server.args([GREET]))}; read line; echo "got $line"; cat`,
    );
    await window.type('\rahead\r', 'got ahead');
    expect(window.text).toContain('hello, terminal ─');
  });

  it('is redrawn for a new size, and quits on Ctrl-] q', async () => {
    const server = await startServer();
    const window = await opened(server.args([FORM]), 'Ready');
    window.resize(60, 20);
    await window.waitFor(() => window.text.includes('Ready') && window.cursor[0] < 20);
    await window.type('\x1dq', '[status 130, restored]');
    expect(server.run(['ps', '-e']).stdout).not.toContain('form');
  });

  it.each([
    ['SIGTERM', 'the server has been stopped', 143],
    ['SIGKILL', 'the server has gone', 125],
  ])('has its terminal put back when the server gets %s', async (name, message, status) => {
    const server = await startServer();
    const window = await opened(server.args([FORM]), 'Ready', { columns: 120 });
    const before = window.received.length;
    server.child.kill(name);
    await window.waitFor(`[status ${status}, restored]`);
    expect(window.text).toContain(message);
    expect(window.received.slice(before)).toContain(SHOW_CURSOR);
  });

  it('has a line of its own, which others can write to but not read, and which is reused', async () => {
    const server = await startServer();
    const first = await opened(server.args([]), '#');
    const second = await opened(server.args(['--uid', '201']), '$');
    expect(who(server)).toEqual(['root console', 'user tty02']);
    await second.type('echo psst >/dev/console; cat /dev/console\r', 'cannot open');
    await first.waitFor('psst');
    signal(first, 'SIGKILL');
    await patiently(() => expect(who(server)).toEqual(['user tty02']));
    await opened(server.args(['--uid', '202', 'tty']), '/dev/console\n[status 0');
  });

  it('delays nobody else while it is stopped', async () => {
    const server = await startServer();
    const stopped = await opened(server.args([PROMPT]), '>');
    await stopped.type('flood\r', 'flood flood');
    signal(stopped, 'SIGSTOP');
    await patiently(() => expect(server.run(['ps', '-el']).stdout).toMatch(/ S .* prompt\n/));
    signal(stopped, 'SIGCONT');
    await stopped.type('\x03', /interrupted\n>$/);
  });
});

describeWithCommand('bash')('a client under job control', () => {
  it('suspends on Ctrl-] z, and is redrawn on fg', async () => {
    const server = await startServer();
    const env = { PS1: 'host$ ', HISTFILE: '' };
    const window = new Window('exec bash --norc -b', { columns: 200, rows: 40, env });
    await window.waitFor('host$');
    await window.type(`${xrunCommand(...server.args([FORM]))}\r`, 'Ready');
    await window.type('\x1dz', 'Stopped');
    await window.type(
      'clear; fg\r',
      () => window.lines[0] === '┌──────┐' && !window.text.includes('Stopped'),
    );
    await window.type(KEYS.up, 'keys 27 91 65.');
  });
});
