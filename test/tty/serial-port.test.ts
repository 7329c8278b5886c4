import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { projectPath, scratchFolder, startXrun, xrun } from '../support/cli.js';
import { FarEnd, describeWithSerial, eventually } from './far-end.js';

function start(script, cwd = scratchFolder()) {
  const far = new FarEnd();
  return {
    far,
    cwd,
    ...startXrun(['--serial', `/dev/tty1a=${far.path}`, 'sh', '-c', script], { stdio: far.stdio, cwd }),
  };
}

describeWithSerial('a line on a pseudo-terminal', () => {
  it('carries every byte both ways, more than any buffer holds', async () => {
    const data = Buffer.from(
      Array.from({ length: 300_000 }, (_, at) => (at * 7 + (at >> 8)) & 0xff),
    ).toString('latin1');
    const { far, child, ended } = start(
      "exec </dev/tty1a >/dev/tty1a; stty -opost eof '^A'; echo go; exec cat -u",
    );
    await eventually(() => expect(far.text).toBe('go\n'));
    await far.send(data);
    await eventually(() => expect(far.text.length).toBe(data.length + 3));
    expect(far.text === `go\n${data}`).toBe(true);
    child.kill('SIGTERM');
    expect(await ended).toMatchObject({ status: 143, stderr: '' });
  });

  it('passes on speed, parity and stop bits, and hangs up at speed 0 and at the last close', async () => {
    const { far, child, ended } = start(
      '(stty 1200 parenb parodd cstopb <&3; echo set >&3; read x; stty 0 <&3; read x; stty 300 <&3; echo back >&3; read x) 3>/dev/tty1a; read x',
    );
    await eventually(() => expect(far.text).toBe('set\n'));
    expect(far.settings).toMatch(/speed 1200 baud[^]* parodd .* cstopb /);
    for (const isUp of [false, true, false]) {
      child.stdin.write('\n');
      await eventually(() => expect(far.isUp).toBe(isUp));
    }
    child.stdin.write('\n');
    expect([far.text, (await ended).status]).toEqual(['set\nback\n', 0]);
  });

  it('sends all of the output before xrun ends', async () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'f'), 'x'.repeat(100_000));
    const { far, ended } = start('cat f >/dev/tty1a', cwd);
    expect(await ended).toMatchObject({ status: 0, stderr: '' });
    far.look();
    expect(far.text.length).toBe(100_000);
  });

  it('gives an end of file and errors once the other end has gone', async () => {
    const { far, cwd, ended } = start(
      'trap "" 1; exec 3>/dev/tty1a; (echo go >&3; cat -u >got) </dev/tty1a; cat got >&3 || echo refused; (: </dev/tty1a) || echo gone',
    );
    await eventually(() => expect(far.text).toBe('go\n'));
    await far.send('data');
    await eventually(() => expect(readFileSync(join(cwd, 'got'), 'latin1')).toBe('data'));
    far.unplug();
    const { stdout, stderr } = await ended;
    expect(stdout).toBe('refused\ngone\n');
    expect(stderr).toMatch(
      /xrun: \/dev\/tty1a: .* was unplugged[^]*xrun: \/dev\/tty1a: cannot open .*No such file/,
    );
  });

  it.each([
    [['--serial', 'tty1a'], 'LINE=DEVICE'],
    [['--serial', 'tty1a=missing'], 'cannot use missing: no such file'],
    [['--serial', 'tty1a=.'], 'not a serial device'],
    [['--serial', 'console=PTY'], 'cannot be a serial line'],
    [['--serial', 'tty1a=PTY', '--serial', 'tty1A=PTY'], 'one serial line'],
    [['--serial', 'tty1a=/dev/null/x'], 'not a directory'],
    [['--serial', 'tty1a=PTY', '--seed', '1'], '--deterministic'],
  ])('refuses %j', (args, message) => {
    const { path } = new FarEnd();
    expect(xrun([...args.map((word) => word.replace('PTY', path)), 'true'])).toMatchObject({
      status: 125,
      stderr: expect.stringContaining(message),
    });
  });
});

it('names the package where it is not installed, and needs it for nothing else', () => {
  const cwd = scratchFolder();
  cpSync(projectPath('dist/parts'), join(cwd, 'dist/parts'), { recursive: true });
  for (const file of ['dist/xrun.cjs', 'package.json']) cpSync(projectPath(file), join(cwd, file));
  const run = (...args) => spawnSync(process.execPath, ['dist/xrun.cjs', ...args], { cwd, encoding: 'utf8' });
  expect(run('echo', 'fine').stdout).toBe('fine\n');
  expect(run('--serial', 'tty1a=port', 'true').stderr).toMatch(
    /^xrun: --serial needs .*bindings-cpp, which is not installed.*\n$/,
  );
});
