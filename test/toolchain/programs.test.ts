import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { askRealKernel } from '../../tools/oracle/oracle.js';
import { fixture, runFixture, withSystem } from '../libc/programs.js';
import { projectPath } from '../support/cli.js';
import {
  describeNeeding,
  describeWithMedia,
  describeWithOracle,
  hasCommand,
  releaseRoot,
} from '../support/needs.js';

const demo = readFileSync(projectPath('guest/demo/demo'));
const runDemo = () => withSystem({}, (system) => system.run(demo));

/** What the SCO XENIX 286 2.3.2 kernel printed for calls.x3 and then calls.sv. */
const onRealXenix = fixture('toolchain/calls.out').toString();

it('runs ANSI C, and what bcc alone would get wrong', async () => {
  expect((await runFixture('toolchain/ansi')).stdout).toBe(' 21 checks\n');
});

it('makes calls through the stubs as on the real kernel, in both markings', async () => {
  let printed = '';
  for (const name of ['calls.x3', 'calls.sv']) {
    const files = { [`/tmp/${name}`]: { content: fixture(`toolchain/${name}`), mode: 0o755 } };
    printed += (await withSystem({ files }, (system) => system.run(name, { cwd: '/tmp' }))).stdout;
  }
  expect(printed).toBe(onRealXenix);
});

describe('the demo', () => {
  it('draws the set in plain text when piped', async () => {
    const { stdout, status } = await runDemo();
    const rows = stdout.split('\n').slice(1, -3);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^XENIX [ -~\n]+ processes( \d+){4}\.\n.*\n$/);
    expect(rows.map((row) => row.length)).toEqual(Array(19).fill(78));
    expect(rows).toEqual(rows.toReversed());
    expect(rows[9]).toMatch(/^\.+ {50}#/);
    expect(stdout).toMatch(/'sort \+2nr \| head -1' finds the costliest: row 10, \d+ steps\n$/);
  });

  it('draws the same in colour on a terminal, within one screen', async () => {
    const piped = (await runDemo()).stdout;
    await withSystem({}, async (system) => {
      const terminal = system.terminal();
      const { trace } = await system.run(demo, { terminal, trace: true });
      expect(terminal.text).toBe(piped.trimEnd());
      expect(trace.some(({ name, args }) => name === 'printf' && args.format.includes('\\033['))).toBe(true);
    });
  });
});

describeNeeding('bcc and nasm', hasCommand('bcc') && hasCommand('nasm'))('the committed fixtures', () => {
  it('match their sources', () => {
    const args = ['--import', 'tsx', 'scripts/build-fixtures.ts', '--check'];
    const run = spawnSync(process.execPath, args, { cwd: projectPath(''), encoding: 'utf8' });
    expect(run).toMatchObject({ stdout: '', status: 0 });
  });
});

describeWithMedia("XENIX's own tools read what xtool cc writes", () => {
  const inspect = async (tool) => {
    const mounts = [{ guest: '/bin', host: `${releaseRoot('ibm-1.0')}/bin`, readOnly: true }];
    const files = { '/demo': demo };
    return (await withSystem({ mounts, files }, (system) => system.run(tool, { args: ['/demo'] }))).stdout;
  };

  it('nm', async () => {
    const listing = await inspect('nm');
    for (const line of [
      /^003f:0000 +T start$/m,
      /^003f:\w{4} +T _escape_time$/m,
      /^0047:\w{4} +D _errno$/m,
    ]) {
      expect(listing).toMatch(line);
    }
  });

  it('hdr', async () => {
    expect(await inspect('hdr')).toMatch(
      /80286[^]*Small model, fixed stack, pure text, separate I & D, executable/,
    );
  });
});

describeWithOracle('on the real kernel', () => {
  it('programs that make only system calls print the same', async () => {
    const names = ['language', 'ansi', 'calls.x3', 'calls.sv'];
    const files = names.map((name) => [name, fixture(`toolchain/${name}`)]);
    const { output, problems } = await askRealKernel({ commands: names.join('; '), files });
    const language = fixture('toolchain/language.out').toString().replace('--- status 0\n', '');
    expect(problems).toEqual([]);
    expect(String(output)).toBe(`${language} 21 checks\n${onRealXenix}`);
  });
});
