// Jobs of the size that people really run, where start-up and warming up are most of the time.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BARE_NODE, expectOutput, geometricMean, timeShort } from './measure.js';
import { formatSeconds, type Settings, type Table } from './report.js';
import {
  type Command,
  folder,
  media,
  projectFile,
  provide,
  realProgram,
  realTree,
  shortText,
  source,
  SYSTEM_V,
  XENIX_3,
  xrun,
} from './workspace.js';

interface Job {
  readonly name: string;
  readonly what: string;
  /** Of its input, if there is a goal for that size. */
  readonly kilobytes?: number;
  /** The peer runs only a single program, with no system around it. */
  readonly hasPeer?: boolean;
  readonly args: () => string[];
  readonly input?: () => string;
}

const SMALL = 20;
const LARGE = 300;
/** In times that of bare Node: the most for the mean of the small jobs, and what a large one may add to the peer's. */
const SMALL_GOAL = 2;
const LARGE_ALLOWANCE = 1.5;
const MODULES = 10;

const FILTERS: [release: string, path: string, args: string[]][] = [
  [XENIX_3, 'bin/wc', []],
  [XENIX_3, 'bin/grep', ['ka[a-z]*ing']],
  [XENIX_3, 'bin/sed', ['s/ing/ed/g']],
  [XENIX_3, 'bin/egrep', ['-c', '(ka|to)+ren']],
  [SYSTEM_V, 'bin/uniq', []],
  [SYSTEM_V, 'bin/awk', ['{ sum += $NF } END { print NR, sum }']],
  [SYSTEM_V, 'usr/bin/compress', []],
];

const filters = (kilobytes: number): Job[] =>
  FILTERS.map(([release, path, args]) => ({
    name: `${path.split('/').at(-1)}-${kilobytes}`,
    what: `${release === XENIX_3 ? 'IBM' : 'SCO'}'s, ${kilobytes} KB`,
    kilobytes,
    hasPeer: true,
    args: () => [realProgram(release, path), ...args],
    input: () => shortText(kilobytes),
  }));

const inTree = (...args: string[]): string[] => ['--root', realTree(XENIX_3), ...args];

function project(): string {
  return provide('project', (path) => {
    const names = Array.from({ length: MODULES }, (_, number) => `f${number}`);
    const objects = names.map((name) => `${name}.o`).join(' ');
    const main = `main() { printf("%d\\n", ${names.map((name) => `${name}(9)`).join(' + ')}); exit(0); }\n`;
    mkdirSync(path);
    for (const name of names) {
      const sum = `${name}(n) { int i, sum = 0; for (i = 0; i < n; i++) sum += i * i; return sum; }\n`;
      writeFileSync(join(path, `${name}.c`), `#include <stdio.h>\n${sum}${name === names[0] ? main : ''}`);
    }
    writeFileSync(join(path, 'makefile'), `all: ${objects}\n\tcc -o sums ${objects}\n\t./sums\n\trm *.o\n`);
  });
}

function floppies(): string[] {
  const images = join(media!, XENIX_3, 'img');
  return readdirSync(images).flatMap((name) => ['--root', join(images, name)]);
}

const COUNT_WORDS = `tr -cs '[a-z]' '[\\012*]' | sort | uniq -c | sort -rn | sed 5q`;

const JOBS: Job[] = [
  ...filters(SMALL),
  ...filters(LARGE),
  {
    name: 'pipeline',
    what: `five of IBM's, ${SMALL} KB`,
    args: () => inTree('/bin/sh', '-c', COUNT_WORDS),
    input: () => shortText(SMALL),
  },
  {
    name: 'cc',
    what: "IBM's, one short file",
    args: () => inTree('/bin/cc', '-o', 'hello', source('hello.c')),
  },
  {
    name: 'make',
    what: `IBM's, ${MODULES} files`,
    args: () => inTree('/bin/sh', '-c', `cd ${project()}; make -s 2>&1`),
  },
  { name: 'floppies', what: "ls, from IBM's ten", args: () => [...floppies(), '/bin/ls', '-l', '/etc/rc'] },
];

const verdict = (met: boolean): string => (met ? 'yes' : '**no**');

/** The time until a line that is low on vi's first screen has been drawn. */
function firstScreen(rounds: number): number[] {
  const file = shortText(SMALL);
  const word = readFileSync(join(folder, file), 'latin1').split('\n')[15].split(' ').at(-1)!;
  const vi = xrun('--root', realTree(SYSTEM_V), '/bin/vi', '-R', file);
  const timer = [process.execPath, projectFile('bench/first-screen.cjs'), word, ...vi];
  return timeShort([timer, BARE_NODE], rounds).map(({ seconds }) => seconds);
}

export function measureEveryday(table: Table, { peer, rounds, wants }: Settings): void {
  if (!media) return;
  table.start(['job', 'what', 'peer', 'xrun', '/ `node -e 0`', 'goal', 'met']);
  const smallRatios: number[] = [];

  for (const job of JOBS.filter(({ name }) => wants(name))) {
    table.attempt(() => {
      const args = job.args();
      const rivals: Command[] = peer && job.hasPeer ? [[...peer, ...args]] : [];
      const [ours, bare, rival] = timeShort([xrun(...args), BARE_NODE, ...rivals], rounds, job.input?.());
      if (rival) expectOutput(job.name, [ours], rival.output);
      const ratio = ours.seconds / bare.seconds;
      const limit =
        rival && job.kilobytes === LARGE ? rival.seconds / bare.seconds + LARGE_ALLOWANCE : undefined;
      if (job.kilobytes === SMALL) smallRatios.push(ratio);
      const times = [
        rival ? formatSeconds(rival.seconds) : '',
        formatSeconds(ours.seconds),
        ratio.toFixed(2),
      ];
      const goal = limit ? [`≤ ${limit.toFixed(2)}`, verdict(ratio <= limit)] : ['', ''];
      table.row([job.name, job.what, ...times, ...goal]);
    });
  }

  if (wants('vi')) {
    table.attempt(() => {
      const [seconds, bare] = firstScreen(rounds);
      table.row([
        'vi',
        "SCO's, to its first screen",
        '',
        formatSeconds(seconds),
        (seconds / bare).toFixed(2),
        '',
        '',
      ]);
    });
  }
  if (smallRatios.length < 2) return;
  const mean = geometricMean(smallRatios);
  const goal = [`≤ ${SMALL_GOAL.toFixed(2)}`, verdict(mean <= SMALL_GOAL)];
  table.row(['**mean**', `geometric, of ${SMALL} KB filters`, '', '', mean.toFixed(2), ...goal]);
}
