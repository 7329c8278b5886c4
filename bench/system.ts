// Start-up, system calls, processes and files, each beside its goal.
import { mkdirSync } from 'node:fs';
import { BARE_NODE, BenchFailure, expectOutput, peakMemory, timeInTurn, timeShort } from './measure.js';
import { formatSeconds, type Settings, type Table } from './report.js';
import {
  type Command,
  media,
  ourProgram,
  projectFile,
  provide,
  realCompiler,
  realProgram,
  source,
  SYSTEM_V,
  text,
  XENIX_3,
  xrun,
} from './workspace.js';

type Figure = [what: string, measured: string, goal: string, met: boolean];

interface Check {
  readonly name: string;
  readonly needsMedia?: boolean;
  measure(rounds: number): Figure[];
}

/** What "about" and "no slower" allow for noise. */
const ABOUT_TEN = 12;
const ABOUT_THE_SAME = 1.05;
const FLAT_MEMORY = 1.1;

function ratio(what: string, seconds: number, reference: number, limit: number): Figure {
  const times = seconds / reference;
  const measured = `${formatSeconds(seconds)} / ${formatSeconds(reference)} = ${times.toFixed(2)}`;
  return [what, measured, `≤ ${limit}`, times <= limit];
}

const kernelWork = (what: string, count: number, ...rest: string[]): Command =>
  xrun(ourProgram('kernel'), what, String(count), ...rest);

/** How programs/kernel.c says that every step succeeded. */
const success = (count: number): string => `${count.toString(16).padStart(8, '0')}\n`;

/** The time of each count of steps, beyond that of none. */
function netTimes(rounds: number, what: string, counts: number[], ...rest: string[]): number[] {
  const commands = [0, ...counts].map((count) => kernelWork(what, count, ...rest));
  const [idle, ...timings] = timeInTurn(commands, rounds);
  return timings.map((timing, index) => {
    expectOutput(what, [timing], success(counts[index]));
    return timing.seconds - idle.seconds;
  });
}

function rate(name: string, what: string, count: number, goal: number): Check {
  const format = (value: number): string => Number(value.toPrecision(3)).toLocaleString('en');
  return {
    name,
    measure(rounds) {
      const perSecond = count / netTimes(rounds, name, [count])[0];
      return [[`${what} a second`, format(perSecond), `≥ ${format(goal)}`, perSecond >= goal]];
    },
  };
}

function scaling(rounds: number, title: string, what: string, count: number, ...rest: string[]): Figure {
  const [large, small] = netTimes(rounds, what, [10 * count, count], ...rest);
  return ratio(`${title}, ${10 * count} / ${count}`, large, small, ABOUT_TEN);
}

function startUp(rounds: number): Figure[] {
  const echo = xrun(realProgram(XENIX_3, 'bin/echo'), 'hi');
  const [ours, bare] = timeShort([echo, BARE_NODE], rounds);
  expectOutput('echo', [ours], 'hi\n');
  const { megabytes } = peakMemory(echo);
  return [
    ratio('`xrun echo hi` / `node -e 0`', ours.seconds, bare.seconds, 1.5),
    ['its peak memory', `${megabytes.toFixed(0)} MB`, '< 100 MB', megabytes < 100],
  ];
}

function compiler(rounds: number): Figure[] {
  const compile = (...options: string[]): Command => realCompiler(options, '-o', 'hello', source('hello.c'));
  const commands = [compile(), compile('--engine', 'interpreter'), BARE_NODE];
  const [usual, interpreted, bare] = timeShort(commands, rounds);
  expectOutput('hello', timeInTurn([xrun('./hello')], 1), 'hello, world\n');
  return [
    ratio("IBM's `cc hello.c` / `node -e 0`", usual.seconds, bare.seconds, 5),
    ratio('with the translator / without', usual.seconds, interpreted.seconds, ABOUT_THE_SAME),
  ];
}

function copying(rounds: number, maker: string, release: string, readSize: number): Figure {
  const loop = [process.execPath, projectFile('bench/copy-loop.cjs'), text(100), String(readSize)];
  const [ours, plain] = timeInTurn([xrun(realProgram(release, 'bin/cat'), text(100)), loop], rounds);
  expectOutput('cat', [ours], plain.output);
  return ratio(`${maker} cat, 100 MB / Node, ${readSize} bytes a call`, ours.seconds, plain.seconds, 3);
}

function inputScaling(rounds: number): Figure[] {
  const pipeline = (megabytes: number): Command => {
    const cat = realProgram(SYSTEM_V, 'bin/cat');
    const script = `${cat} ${text(megabytes)} | ${cat} > /tmp/copy; ${cat} /tmp/copy`;
    return xrun(realProgram(XENIX_3, 'bin/sh'), '-c', script);
  };
  const [large, small, idle] = timeInTurn([30, 3, 0].map(pipeline), rounds);
  if (large.output === small.output) throw new BenchFailure('the pipeline did not copy its input');
  const title = 'MB through a pipe and a file, 30 / 3';
  return [ratio(title, large.seconds - idle.seconds, small.seconds - idle.seconds, ABOUT_TEN)];
}

function memoryOverForks(): Figure[] {
  const [many, few] = [100_000, 10_000].map((count) => {
    const result = peakMemory(kernelWork('fork', count));
    expectOutput('fork', [result], success(count));
    return result.megabytes;
  });
  const measured = `${many.toFixed(0)} MB / ${few.toFixed(0)} MB = ${(many / few).toFixed(2)}`;
  return [['peak memory, 100000 forks / 10000', measured, `≤ ${FLAT_MEMORY}`, many <= few * FLAT_MEMORY]];
}

const CHECKS: Check[] = [
  { name: 'start-up', needsMedia: true, measure: startUp },
  { name: 'compiler', needsMedia: true, measure: compiler },
  rate('getpid', 'getpid calls', 10_000_000, 3_000_000),
  rate('exec', 'fork + exec + wait', 10_000, 2000),
  {
    name: 'cat',
    needsMedia: true,
    measure: (rounds) => [copying(rounds, "IBM's", XENIX_3, 512), copying(rounds, "SCO's", SYSTEM_V, 1024)],
  },
  { name: 'scale-input', needsMedia: true, measure: inputScaling },
  {
    name: 'scale-files',
    measure: (rounds) => [
      scaling(rounds, 'files in memory', 'directory', 1000, '/tmp'),
      scaling(rounds, 'files in a host folder', 'directory', 1000, provide('files', mkdirSync)),
    ],
  },
  { name: 'scale-procs', measure: (rounds) => [scaling(rounds, 'processes at once', 'crowd', 20)] },
  { name: 'fork-memory', measure: memoryOverForks },
];

export function measureSystem(table: Table, settings: Settings): void {
  table.start(['check', 'what', 'measured', 'goal', 'met']);
  for (const check of CHECKS) {
    if (!settings.wants(check.name) || (check.needsMedia && !media)) continue;
    table.attempt(() => {
      for (const [what, measured, goal, met] of check.measure(settings.rounds)) {
        table.row([check.name, what, measured, goal, met ? 'yes' : '**no**']);
      }
    });
  }
}
