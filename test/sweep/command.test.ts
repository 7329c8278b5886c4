import { openSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { program } from '../api/support.js';
import { projectPath, xrun, xtool } from '../support/cli.js';
import { folderWith, treeOf } from '../support/host-tree.js';
import { describeWithMedia, releaseImages, releaseRoot } from '../support/needs.js';
import { failuresOf } from './support.js';

describe('xtool sweep', () => {
  it('gives 1 for a bug, with a rule that xrun repeats, and changes nothing', () => {
    const cwd = folderWith({ in: 'text' });
    const words = ['--save', 'saved', '--printer', 'jobs', program('careless'), 'forking', '--json'];
    const { status, stdout } = xtool(['sweep', '--calls=write', ...words], { cwd });
    expect([status, treeOf(cwd)]).toEqual([1, { in: 'text' }]);
    expect(stdout).toMatch(/6 failures at 1 place: 3 reported, 0 harmless, 3 ignored, 0 crashed, 0 hung.\n$/);
    const [, rule] = /ignored +--inject (\S+) +first has 0 bytes, not 4/.exec(stdout);
    expect(xrun(['--inject', rule, program('careless'), 'forking'], { cwd })).toMatchObject({
      status: 0,
      stderr: '',
    });
    expect(treeOf(cwd)).toEqual({ in: 'text', first: '', second: 'text' });
  });

  it.each(['pipe', 'file'])('gives 0 for none, and every run the same input from a %s', (kind) => {
    const input = 'line\n'.repeat(300);
    const cwd = folderWith({ input });
    const streams = kind === 'pipe' ? { input } : { stdio: [openSync(join(cwd, 'input')), 'pipe', 'pipe'] };
    const { status, stdout } = xtool(['sweep', '--json', '--repeats', 'all', program('copy')], {
      cwd,
      ...streams,
    });
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      firstRun: { stdout: input },
      counts: { reported: 12 },
      skipped: 0,
    });
  });

  it.each([
    [[], 'name a program to sweep'],
    [['--repeat', '1', 'cat'], 'unknown option --repeat'],
    [['--repeats', '0', 'cat'], '--repeats takes a whole number'],
    [['--message', '(', 'cat'], '--message: Invalid regular expression'],
    [['--trace-file', 'out', 'cat'], 'a sweep cannot use --trace-file'],
    [['nothing'], 'nothing: not found'],
  ])('refuses %j', (words, message) => {
    expect(xtool(['sweep', ...words])).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(`xtool: ${message}`),
    });
  });
});

describeWithMedia('a sweep of real programs', () => {
  it('finds in sort what the guide says', () => {
    const guide = readFileSync(projectPath('docs/regression-suites.md'), 'utf8');
    const [, words, report] = /^\$ xtool (sweep .*)\n([^]*?)```/m.exec(guide);
    const cwd = folderWith({ names: 'pear\napple\nfig\n' });
    symlinkSync(releaseRoot('sco-286-2.3.2d'), join(cwd, 'xenix'), 'junction');
    expect(xtool(words.split(' '), { cwd })).toMatchObject({ status: 1, stdout: report });
  });

  it.each(['-Ms', '-Mm', '-Ml'])("names the functions of a program from IBM's cc %s", (model) => {
    const cwd = folderWith({
      'p.c': 'spawn() { fork(); } load() { close(open("p.c", 0)); spawn(); } main() { load(); exit(0); }',
    });
    expect(xrun(['--root', releaseImages('ibm-2.0'), 'cc', model, 'p.c'], { cwd }).status).toBe(0);
    const { places } = JSON.parse(xtool(['sweep', '--json', '--calls=open,fork', './a.out'], { cwd }).stdout);
    expect(places.map(({ stack }) => stack.map((frame) => frame.function).join())).toEqual([
      'load,main,_start',
      'spawn,load,main,_start',
    ]);
  });

  it('follows the stack of a large-model program', () => {
    const words = [
      'sweep',
      '--json',
      '--root',
      releaseRoot('sco-286-2.3.2d'),
      '--calls=read',
      'awk',
      '{print}',
      'in',
    ];
    const result = JSON.parse(xtool(words, { cwd: folderWith({ in: 'text\n' }) }).stdout);
    expect(result.places[0].stack.length).toBeGreaterThan(3);
    expect(failuresOf(result)).toMatchObject([{ class: 'ignored' }]);
  });
});
