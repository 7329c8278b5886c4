import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, folder, projectFile } from './workspace.js';

export class BenchFailure extends Error {}

export interface Timing {
  readonly seconds: number;
  /** A digest of standard output, or the output itself if it is short. */
  readonly output: string;
}

export const BARE_NODE = [process.execPath, '-e', '0'];

/** Commands that take a few hundredths of a second are run this many times more. */
const SHORT_REPEATS = 7;
const SHORT_OUTPUT = 80;
const REPORT_DESCRIPTOR = 3;
const CHILDREN_TIMES_FIELD = 13;
const TICKS_A_SECOND = 100;

/** These slow every start of Node, which would flatter the ratios to `node -e 0`. */
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };

export const wallClock = (): number => performance.now() / 1000;

/** The user and system time of finished commands, from Linux. Other work on the machine disturbs it less. */
export function processorClock(): number {
  const fields = readFileSync('/proc/self/stat', 'latin1').split(') ')[1].split(' ');
  return (Number(fields[CHILDREN_TIMES_FIELD]) + Number(fields[CHILDREN_TIMES_FIELD + 1])) / TICKS_A_SECOND;
}

export const digestOf = (bytes: Buffer): string =>
  bytes.length > SHORT_OUTPUT ? createHash('sha1').update(bytes).digest('hex') : String(bytes);

function run(command: Command, clock: () => number, input?: string): Timing & { report: string } {
  const outputPath = join(folder, 'output');
  const files = [openSync(input ? join(folder, input) : '/dev/null', 'r'), openSync(outputPath, 'w')];
  const start = clock();
  const result = spawnSync(command[0], command.slice(1), {
    cwd: folder,
    env,
    stdio: [...files, 'pipe', 'pipe'],
  });
  const seconds = clock() - start;
  files.forEach((file) => closeSync(file));
  if (result.status !== 0) {
    const cause = result.error?.message ?? result.signal ?? `status ${result.status}`;
    throw new BenchFailure(`${command.join(' ')}: ${cause}\n${String(result.stderr ?? '')}`.trimEnd());
  }
  const output = digestOf(readFileSync(outputPath));
  return { seconds, output, report: String(result.output[REPORT_DESCRIPTOR]) };
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const geometricMean = (values: number[]): number =>
  Math.exp(values.reduce((total, value) => total + Math.log(value), 0) / values.length);

/** Runs the commands in turn, `rounds` times over, and gives the median time of each. One may report its own. */
export function timeInTurn(commands: Command[], rounds: number, clock = wallClock, input?: string): Timing[] {
  const runs = Array.from({ length: rounds }, () => commands.map((command) => run(command, clock, input)));
  return commands.map((command, index) => {
    const own = runs.map((round) => round[index]);
    expectOutput(command.join(' '), own, own[0].output);
    return {
      seconds: median(own.map(({ seconds, report }) => Number(report) || seconds)),
      output: own[0].output,
    };
  });
}

/** A short command can pay for the one before it, so each is run twice and only the second counts. */
export function timeShort(commands: Command[], rounds: number, input?: string): Timing[] {
  const doubled = commands.flatMap((command) => [command, command]);
  return timeInTurn(doubled, rounds * SHORT_REPEATS, wallClock, input).filter((_, index) => index % 2 === 1);
}

export function expectOutput(what: string, timings: Timing[], expected: string): void {
  const odd = timings.find(({ output }) => output !== expected);
  if (odd) {
    throw new BenchFailure(`${what}: printed ${JSON.stringify(odd.output)}, not ${JSON.stringify(expected)}`);
  }
}

/** The most memory that a Node command holds, in MB, and what it printed. */
export function peakMemory([node, ...args]: Command): Timing & { megabytes: number } {
  const result = run([node, '--require', projectFile('bench/report-memory.cjs'), ...args], wallClock);
  return { ...result, megabytes: (Number(result.report) * 1024) / 1e6 };
}
