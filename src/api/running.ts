import { EBADF, EFBIG } from '../abi/errno.js';
import { S_IFIFO } from '../abi/file-modes.js';
import { SIGKILL, SIGNAL_NAMES, type SignalName } from '../abi/signals.js';
import { concatBytes } from '../base/bytes.js';
import type { Channel } from '../base/channel.js';
import { Job, type CallEvent, type TraceEvent as KernelEvent } from '../process/job.js';
import { callingPlace } from '../syscalls/dispatch/trace.js';
import type { Terminal } from '../tty/terminal.js';
import { checkOptions, checkValue, PROCESS_RULES, refuse, type OptionRules } from './checks.js';
import type { Installation } from '../system/installation.js';
import { exitStatus, jobEnd, launchJob, signalJob, type Stream } from '../system/launch.js';
import { toBytes } from './marshalling.js';
import type { ProcessOptions } from '../system/options.js';
import type { ErrnoName } from './outcome.js';
import { ScriptedTerminal } from './screen.js';

export type GuestTerminal = Omit<ScriptedTerminal, 'terminal'>;

/** One step of a run: a call, the start of a call's sleep, a signal's arrival or the end of a process. */
export type TraceEvent =
  | (CallEvent & { readonly errno?: ErrnoName })
  | (Exclude<KernelEvent, CallEvent> & { readonly signal?: SignalName });

export interface RunOptions extends ProcessOptions {
  readonly args?: readonly string[];
  /** Added to the default environment. Undefined takes a variable out of it. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Standard input. Empty unless given. */
  readonly input?: string | Uint8Array;
  /** From `system.terminal()`. It takes the place of input, stdout and stderr. */
  readonly terminal?: GuestTerminal;
  /** Whether to fill `trace` in the result. */
  readonly trace?: boolean;
  /** Milliseconds of real time after which every process of the run is killed. */
  readonly timeout?: number;
  readonly signal?: AbortSignal;
}

export interface RunResult {
  /** The exit code, or 128 plus the number of the fatal signal. */
  readonly status: number;
  readonly signal: SignalName | undefined;
  /** The cause, CS:IP and instruction of the processor fault behind `signal`. */
  readonly fault: string | undefined;
  /** Why the run was cut short, if it was. */
  readonly stoppedBy: 'timeout' | 'abort' | undefined;
  /** Decoded as UTF-8. */
  readonly stdout: string;
  readonly stderr: string;
  readonly stdoutBytes: Uint8Array;
  readonly stderrBytes: Uint8Array;
  /** Empty unless asked for. It keeps the first million events. */
  readonly trace: readonly TraceEvent[];
}

const MAX_CAPTURED_BYTES = 128 * 2 ** 20;
const MAX_TRACE_EVENTS = 1_000_000;

const RUN_RULES: OptionRules<RunOptions> = {
  ...PROCESS_RULES,
  args: 'list',
  env: 'object',
  input: 'content',
  trace: 'boolean',
  timeout: 'size',
  signal: 'object',
};

/** @internal */
export function lineOf(terminal: GuestTerminal | undefined): Terminal | undefined {
  if (terminal === undefined || terminal instanceof ScriptedTerminal) return terminal?.terminal;
  return refuse('a terminal', 'one from system.terminal()', terminal);
}

/** Both ends of a pipe whose other side is the library's user. */
class Buffered implements Channel {
  private readonly written: Uint8Array[] = [];
  private writtenSize = 0;

  constructor(private unread?: Uint8Array) {}

  get bytes(): Uint8Array {
    return concatBytes(this.written);
  }

  read(target: Uint8Array): number {
    if (!this.unread) throw EBADF;
    const taken = this.unread.subarray(0, target.length);
    target.set(taken);
    this.unread = this.unread.subarray(taken.length);
    return taken.length;
  }

  write(source: Uint8Array): number {
    if ((this.writtenSize += source.length) > MAX_CAPTURED_BYTES) throw EFBIG;
    this.written.push(source.slice());
    return source.length;
  }
}

function keepTrace({ kernel }: Installation, job: Job, trace: TraceEvent[]): void {
  let bytesKept = 0;
  job.wantsDetails = true;
  job.onEvent = (event) => {
    if (event.type === 'call' || event.type === 'sleep') {
      const { buffer, ...others } = event.values ?? {};
      if (!event.values) event = { ...event, ...callingPlace(kernel.processes.get(event.pid)!) };
      else if (buffer instanceof Uint8Array && (bytesKept += buffer.length) > MAX_CAPTURED_BYTES)
        event = { ...event, values: others };
    }
    if (trace.length < MAX_TRACE_EVENTS) trace.push(event as TraceEvent);
    else job.wantsDetails = false;
  };
}

/** @internal */
export async function runProgram(
  installation: Installation,
  program: string | Uint8Array,
  options: RunOptions,
): Promise<RunResult> {
  checkValue('the program to run', 'content', program);
  checkOptions('run', options, RUN_RULES);
  for (const arg of options.args ?? []) checkValue('each of args', 'string', arg);
  const job = new Job();
  const trace: TraceEvent[] = [];
  if (options.trace) keepTrace(installation, job, trace);
  const pipes = [new Buffered(toBytes(options.input ?? '')), new Buffered(), new Buffered()];
  const terminal = lineOf(options.terminal);
  const streams = pipes.map((channel): Stream => (terminal ? 'terminal' : { channel, type: S_IFIFO }));
  launchJob(installation, job, { ...options, program, streams, terminal });

  let stoppedBy: RunResult['stoppedBy'];
  const stop = (cause: RunResult['stoppedBy']): void => {
    if (job.members.size > 0) stoppedBy ??= cause;
    signalJob(job, SIGKILL);
  };
  const abort = (): void => stop('abort');
  const cancelTimer =
    options.timeout === undefined
      ? undefined
      : installation.host.clock.after(options.timeout, () => stop('timeout'));
  options.signal?.addEventListener('abort', abort);
  if (options.signal?.aborted) abort();
  try {
    const ending = await jobEnd(installation, job);
    const [stdoutBytes, stderrBytes] = [pipes[1].bytes, pipes[2].bytes];
    const [stdout, stderr] = [stdoutBytes, stderrBytes].map((bytes) => new TextDecoder().decode(bytes));
    const signal = SIGNAL_NAMES[ending.signal - 1];
    return {
      status: exitStatus(ending),
      signal,
      fault: ending.fault,
      stoppedBy,
      stdout,
      stderr,
      stdoutBytes,
      stderrBytes,
      trace,
    };
  } finally {
    cancelTimer?.();
    options.signal?.removeEventListener('abort', abort);
  }
}
