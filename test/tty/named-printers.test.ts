import { mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { O_WRONLY } from '../../src/abi/flags.js';
import { boot } from '../api/support.js';
import { scratchFolder, startXrun, xrun } from '../support/cli.js';
import { eventually } from './far-end.js';

function print(options, script) {
  const cwd = scratchFolder();
  const { status, stderr } = xrun([...options, 'sh', '-c', script], { cwd });
  const files = Object.fromEntries(
    readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name), 'latin1')]),
  );
  return { status, stderr, files };
}
const texts = (jobs) => jobs.map((job) => new TextDecoder().decode(job));

describe('--lp', () => {
  const THREE = ['--printer', 'usual', '--lp', 'laser,lp1=one', '--lp', '/dev/lp2=two'];

  it('routes jobs by name and by device', () => {
    const script = `echo a | lp -dlaser; echo b >/dev/lp1; echo c >/dev/lp2; echo d | lp -d lp2
      echo e | LPDEST=laser lp; echo f | lpr -Plaser; echo g | lp; echo h >/dev/lp`;
    expect(print(THREE, script)).toEqual({
      status: 0,
      stderr: '',
      files: { one: 'a\nb\ne\nf\n', two: 'c\nd\n', usual: 'g\nh\n' },
    });
  });

  it('gives the default printer what has no other, and says so once', () => {
    const { stderr, files } = print(THREE, 'echo a | lp -dlazer; echo b | lp -dlazer; echo c >/dev/lp0');
    expect(files).toEqual({ usual: 'a\nb\nc\n' });
    expect(stderr.match(/no --lp is named "\w+"/g)).toEqual([
      'no --lp is named "lazer"',
      'no --lp is named "lp0"',
    ]);
  });

  it("follows the guest's own spooler files to a device", () => {
    const root = scratchFolder();
    const files = {
      default: 'inv\n',
      'member/inv': '/dev/lp1\n',
      'member/wide': '/dev/lp2\nany\n',
      'class/any': 'wide\n',
    };
    for (const [name, text] of Object.entries(files)) {
      const path = join(root, 'usr/spool/lp', name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
    }
    expect(print(['--root', root, ...THREE], 'echo a | lp; echo b | lp -dany').files).toEqual({
      one: 'a\n',
      two: 'b\n',
    });
  });

  it.each([
    [['--lp', 'file'], 'NAME[,NAME...]=DESTINATION'],
    [['--lp', 'a=x', '--lp', 'b,a=y'], 'two printers are named a'],
    [['--lp', 'a=missing/x'], '--lp: cannot write'],
    [['--lp', `a=${process.execPath}`], '--lp: '],
  ])('refuses %j', (options, message) => {
    expect(print(options, ':')).toEqual({ status: 125, stderr: expect.stringContaining(message), files: {} });
  });
});

it('takes the last --printer as a file, whatever its name, for every printer', () => {
  expect(print(['--printer', 'first', '--printer', 'a=b'], 'echo a | lp -dx; echo b >/dev/lp1')).toEqual({
    status: 0,
    stderr: '',
    files: { 'a=b': 'a\nb\n' },
  });
});

it('delivers while the program still has the device open', async () => {
  const cwd = scratchFolder();
  const { child, ended } = startXrun(
    ['--printer', 'out', 'sh', '-c', 'exec >/dev/lp; echo a; read x; echo b'],
    { cwd },
  );
  await eventually(() => expect(readFileSync(join(cwd, 'out'), 'latin1')).toBe('a\n'));
  child.stdin.end('\n');
  await ended;
  expect(readFileSync(join(cwd, 'out'), 'latin1')).toBe('a\nb\n');
});

describe('a job', () => {
  it('ends after three idle seconds, counted from the last write', async () => {
    const system = await boot({ deterministic: true });
    const clerk = system.process();
    await clerk.open('/dev/lp1', O_WRONLY);
    for (const [text, pause] of [
      ['a', 2000],
      ['b', 2000],
      ['c', 3100],
      ['d', 0],
    ]) {
      await clerk.write(3, text);
      await system.advance(pause);
    }
    expect(texts(system.printJobs)).toEqual(['abc']);
    await system.close();
    expect(texts(system.printJobs)).toEqual(['abc', 'd']);
  });

  it('of lp is whole, however slow its input', async () => {
    const system = await boot({ deterministic: true });
    await system.run('sh', { args: ['-c', '(echo a; sleep 60; echo b) | lp -dlaser; echo c >/dev/lp2'] });
    expect([system.printJobs, system.printJobsOf('laser'), system.printJobsOf('lp2')].map(texts)).toEqual([
      ['a\nb\n', 'c\n'],
      ['a\nb\n'],
      ['c\n'],
    ]);
  });

  it("follows the device's modes until its last close", async () => {
    const system = await boot();
    await system.run('sh', {
      args: ['-c', '(stty onlcr <&1; echo a; echo b >/dev/lp0) >/dev/lp0; echo c >/dev/lp0'],
    });
    expect(texts(system.printJobs)).toEqual(['b\r\n', 'a\r\n', 'c\n']);
  });

  it.each([
    ['console', '\\033[5i', '\\033[4i'],
    ['vt100', '\\033[5i', '\\033[4i'],
    ['wyse60', '\\033d#', '\\024'],
  ])('through a %s is there when the run ends', async (type, on, off) => {
    const system = await boot();
    const terminal = system.terminal({ type });
    await system.run('echo', { args: [`a${on}job${off}b`], terminal });
    expect([terminal.text, texts(system.printJobsOf('terminal'))]).toEqual(['ab', ['job']]);
  });
});
