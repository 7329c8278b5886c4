// Compute-bound programs, on xrun and on the peer.
import { expectOutput, geometricMean, timeInTurn } from './measure.js';
import { formatSeconds, type Settings, type Table } from './report.js';
import {
  builtByRealCompiler,
  type Command,
  media,
  ourProgram,
  realProgram,
  source,
  SYSTEM_V,
  text,
  XENIX_3,
  xrun,
} from './workspace.js';

interface Workload {
  readonly name: string;
  readonly what: string;
  readonly command: () => Command;
  readonly input?: () => string;
}

const ours = (name: string, what: string, rounds: number): Workload => ({
  name,
  what,
  command: () => [ourProgram(name), String(rounds)],
});

const OUR_WORKLOADS = [
  ours('arrays', 'loops over arrays', 4500),
  ours('recursion', 'recursion', 1400),
  ours('pointers', 'calls through pointers', 1600),
  ours('switches', 'jump tables', 220),
  ours('longs', 'long arithmetic', 700_000),
  ours('strings', 'strings', 4000),
  ours('floats', 'floating point', 800),
];

/** The source has the first word of the name. */
const byRealCompiler = (name: string, what: string, rounds: number, ...options: string[]): Workload => ({
  name,
  what: `${what}, by IBM's \`cc ${options.join(' ')}\``,
  command: () => [builtByRealCompiler(name.split('-')[0], options), String(rounds)],
});

const awk = (release: string, megabytes: number): Command => [
  realProgram(release, 'bin/awk'),
  '-f',
  source('words.awk'),
  text(megabytes),
];

const REAL_WORKLOADS: Workload[] = [
  byRealCompiler('floats-cc', 'floating point', 3000, '-O', '-i'),
  byRealCompiler('sieve', 'a plain sieve', 12_000, '-i'),
  byRealCompiler('grids', 'nested loops', 1600, '-i'),
  byRealCompiler('sorting', 'three sorts', 2000, '-O', '-i'),
  byRealCompiler('hashing', 'a hash table', 3000, '-O', '-i'),
  byRealCompiler('machine', 'an interpreter', 1200, '-O', '-i'),
  byRealCompiler('records', 'the C library', 2500, '-O', '-i'),
  byRealCompiler('records-large', 'the C library', 500, '-O', '-Ml'),
  {
    name: 'sed',
    what: "IBM's, 2 MB",
    command: () => [realProgram(XENIX_3, 'bin/sed'), '-n', '-f', source('words.sed'), text(2)],
  },
  { name: 'awk-small', what: "IBM's, small model, 2 MB", command: () => awk(XENIX_3, 2) },
  { name: 'awk-large', what: "SCO's, large model, 1 MB", command: () => awk(SYSTEM_V, 1) },
  {
    name: 'dc',
    what: "IBM's, square roots",
    command: () => [realProgram(XENIX_3, 'bin/dc'), source('roots.dc')],
  },
  {
    name: 'compress',
    what: "SCO's, 2 MB",
    command: () => [realProgram(SYSTEM_V, 'usr/bin/compress')],
    input: () => text(2),
  },
  { name: 'sort', what: "IBM's, 6 MB", command: () => [realProgram(XENIX_3, 'bin/sort'), text(6)] },
  {
    name: 'egrep',
    what: "IBM's, 30 MB",
    command: () => [
      realProgram(XENIX_3, 'bin/egrep'),
      '-c',
      '(ka|to)+(mi|ren)[a-z]* (su|lo).*[0-9]7$',
      text(30),
    ],
  },
];

export const workloads = (): Workload[] => (media ? [...OUR_WORKLOADS, ...REAL_WORKLOADS] : OUR_WORKLOADS);

export function measureCompute(table: Table, settings: Settings): void {
  const { peer, rounds, clock } = settings;
  const engines = settings.interpreter ? [[], ['--engine', 'interpreter']] : [[]];
  const names = ['xrun', 'interpreter'].slice(0, engines.length);
  const columns = peer ? ['peer', ...names.flatMap((name) => [name, 'ratio'])] : names;
  const measured: { workload: Workload; ratios: number[] }[] = [];
  table.start(['program', 'what', ...columns]);

  for (const workload of workloads()) {
    if (!settings.wants(workload.name)) continue;
    table.attempt(() => {
      const command = workload.command();
      const commands = engines.map((options) => xrun(...options, ...command));
      const timings = timeInTurn(
        peer ? [[...peer, ...command], ...commands] : commands,
        rounds,
        clock,
        workload.input?.(),
      );
      expectOutput(workload.name, timings, timings[0].output);
      const times = timings.map(({ seconds }) => seconds);
      const ratios = times.slice(1).map((seconds) => seconds / times[0]);
      const cells = times.flatMap((seconds, index) =>
        peer && index > 0 ? [formatSeconds(seconds), ratios[index - 1].toFixed(2)] : [formatSeconds(seconds)],
      );
      table.row([workload.name, workload.what, ...cells]);
      measured.push({ workload, ratios });
    });
  }

  if (!peer || measured.length < 2) return;
  const summarise = (
    name: string,
    what: string,
    combine: (ratios: number[]) => number,
    rows = measured,
  ): void => {
    const cells = engines.flatMap((_, index) => [
      '',
      combine(rows.map(({ ratios }) => ratios[index])).toFixed(2),
    ]);
    table.row([name, what, '', ...cells]);
  };
  const own = measured.filter(({ workload }) => OUR_WORKLOADS.includes(workload));
  summarise('**mean**', 'geometric, of all', geometricMean);
  if (own.length > 1 && own.length < measured.length)
    summarise('mean', 'of those by xtool cc', geometricMean, own);
  summarise('worst', '', (ratios) => Math.max(...ratios));
}
