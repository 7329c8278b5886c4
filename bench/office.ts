// One server with many clients: how soon a key is echoed while others compute, and whether attachments leak.
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { type IPty, spawn as spawnOnTerminal } from '@lydell/node-pty';
import { seededRandom } from '../src/base/random.js';
import { connectTo } from '../src/cli/office/address.js';
import { Link } from '../src/cli/office/link.js';
import { type ClientMessage, FROM_SERVER, PROTOCOL, type Request } from '../src/cli/office/protocol.js';
import { BenchFailure } from './measure.js';
import type { Settings, Table } from './report.js';
import { folder, ourProgram, XRUN } from './workspace.js';

type Figure = [what: string, measured: string, goal: string, met: boolean];

const SOCKET = join(folder, 'socket');
const TERMINALS = 32;
const COMPUTING = 4;
/** Fewer than a line holds, at about ten a second. */
const KEYS_EACH = 70;
const LONGEST_PAUSE_MILLISECONDS = 200;
const ECHO_GOAL_MILLISECONDS = 50;
const PATIENCE_MILLISECONDS = 60_000;
const ATTACHMENTS = 10_000;
/** Until then V8 is still compiling, and sizing its heap. */
const WARM_AT = 2000;
const SAMPLE_EVERY = 100;
const FLAT_MEMORY = 1.1;

function shown(terminal: IPty, text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(
      () => reject(new BenchFailure(`${text} never appeared`)),
      PATIENCE_MILLISECONDS,
    ).unref();
    let seen = '';
    const listener = terminal.onData((data) => {
      if (!(seen += data).includes(text)) return;
      listener.dispose();
      clearTimeout(timer);
      resolve();
    });
  });
}

/** The milliseconds from each key to its echo. */
async function type(terminal: IPty, seed: number): Promise<number[]> {
  const random = seededRandom(seed);
  const times = [];
  for (let count = 0; count < KEYS_EACH; count++) {
    await delay(random(LONGEST_PAUSE_MILLISECONDS));
    const key = String(count % 10);
    const echoed = shown(terminal, key);
    const start = performance.now();
    terminal.write(key);
    await echoed;
    times.push(performance.now() - start);
  }
  return times;
}

function echoFigure(by: string, times: number[]): Figure {
  const sorted = times.toSorted((a, b) => a - b);
  const [median, worst] = [0.5, 0.99].map((share) => sorted[Math.ceil(share * sorted.length) - 1]);
  return [
    `echo by ${by}: median, 99th percentile`,
    `${median.toFixed(0)} ms, ${worst.toFixed(0)} ms`,
    `≤ ${ECHO_GOAL_MILLISECONDS} ms`,
    worst <= ECHO_GOAL_MILLISECONDS,
  ];
}

/** Real clients on pseudo-terminals, of which all that do not compute type at once. */
async function measureEcho(): Promise<Figure[]> {
  const jobs = Array.from({ length: TERMINALS }, (_, n) =>
    n < COMPUTING ? 'compute' : n % 2 ? 'line' : 'key',
  );
  const terminals = jobs.map((job) =>
    spawnOnTerminal(process.execPath, [XRUN, '--attach', SOCKET, ourProgram('desk'), job], { cwd: folder }),
  );
  try {
    await Promise.all(terminals.map((terminal) => shown(terminal, 'READY')));
    const times = await Promise.all(terminals.map(async (each, n) => (n < COMPUTING ? [] : type(each, n))));
    const timesOf = (job: string): number[] => times.filter((_, n) => jobs[n] === job).flat();
    return [echoFigure('the line', timesOf('line')), echoFigure('a program', timesOf('key'))];
  } finally {
    for (const terminal of terminals) terminal.kill('SIGKILL');
  }
}

/** Speaks for a client, as starting Node 10,000 times would take minutes. Half have terminals, and some die. */
async function attachOnce(number: number): Promise<void> {
  const [hasTerminal, dies] = [number % 2 === 0, number % 5 === 0];
  const stream = { kind: hasTerminal ? 'terminal' : 'pipe', size: 0 } as const;
  const request: Partial<Request> = {
    command: [
      'sh',
      '-c',
      `echo attachment-number-${number} | cat; ${dies ? `${ourProgram('desk')} line` : 'exit 7'}`,
    ],
    env: [],
    streams: [stream, stream, stream],
    window: hasTerminal ? { columns: 80, rows: 25, term: 'xterm' } : undefined,
  };
  const socket = await connectTo(SOCKET);
  await new Promise<void>((resolve, reject) => {
    let output = '';
    const link: Link<typeof FROM_SERVER, ClientMessage> = new Link(socket, FROM_SERVER, {
      message(message, data) {
        output += Buffer.from(data).toString();
        if (!(dies ? output.includes('READY') : message.type === 'end' && message.status === 7)) return;
        if (output.includes(`-${number}`)) resolve();
        link.destroy();
      },
      fault: reject,
      closed: () => reject(new BenchFailure(`attachment ${number} failed, with ${JSON.stringify(output)}`)),
    });
    link.send({ type: 'hello', protocol: PROTOCOL, version: 'bench', request });
  });
}

async function measureMemory({ pid }: ChildProcess): Promise<Figure[]> {
  const megabytes = (): number =>
    (Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)])) * 1024) / 1e6;
  const samples = [];
  for (let number = 1; number <= ATTACHMENTS; number++) {
    await attachOnce(number);
    if (number % SAMPLE_EVERY === 0) samples.push(megabytes());
  }
  const [warm, whole] = [samples.slice(0, WARM_AT / SAMPLE_EVERY), samples].map((part) => Math.max(...part));
  return [
    [
      'peak over 10,000 attachments, and over 2,000',
      `${whole.toFixed(0)} MB / ${warm.toFixed(0)} MB = ${(whole / warm).toFixed(2)}`,
      `≤ ${FLAT_MEMORY}`,
      whole / warm <= FLAT_MEMORY,
    ],
  ];
}

async function withServer(measure: (server: ChildProcess) => Promise<Figure[]>): Promise<Figure[]> {
  const server = spawn(process.execPath, [XRUN, '--serve', SOCKET], {
    cwd: folder,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const ended = once(server, 'exit');
  try {
    const [greeting] = await Promise.race([once(server.stderr, 'data'), ended]);
    if (!String(greeting).includes('serving on'))
      throw new BenchFailure(`the server did not start: ${greeting}`);
    return await measure(server);
  } finally {
    server.kill('SIGTERM');
    await ended;
  }
}

export async function measureOffice(table: Table, { wants }: Settings): Promise<void> {
  table.start([
    'check',
    `one server (echo: ${TERMINALS} terminals, ${COMPUTING} computing)`,
    'measured',
    'goal',
    'met',
  ]);
  for (const [name, measure] of Object.entries({ echo: measureEcho, attachments: measureMemory })) {
    if (!wants(name)) continue;
    try {
      for (const [what, measured, goal, met] of await withServer(measure))
        table.row([name, what, measured, goal, met ? 'yes' : '**no**']);
    } catch (error) {
      table.fail(error);
    }
  }
}
