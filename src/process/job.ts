import type { Process } from './process.js';

export interface Ending {
  /** The exit code, or 0 after a signal. */
  readonly code: number;
  /** The fatal signal, or 0. */
  readonly signal: number;
  /** The cause, address and instruction of the processor fault behind the signal. */
  readonly fault: string | undefined;
}

/** A process that was started from outside, with all that descend from it. */
export class Job {
  readonly members = new Set<Process>();
  leader: Process | undefined;
  /** How the leader ended. */
  ending: Ending | undefined;
  onExit: ((process: Process, ending: Ending) => void) | undefined;
  onExec: ((process: Process) => void) | undefined;
  onEvent: ((event: TraceEvent) => void) | undefined;
  /** Whether its events carry values and the calling address, which take time to gather. */
  wantsDetails = false;
  /** Told when a process starts a program whose library has been corrected. */
  onPatched: ((process: Process) => void) | undefined;
}

export type TraceValue = number | string;
/** A number or pointer, a path, a list of strings, the bytes that were moved, or a structure. */
export type ArgumentValue = number | string | readonly string[] | Uint8Array | object;

export interface CallEvent {
  /** A call that sleeps is reported twice: as `sleep` when it begins to, and as `call` when it ends. */
  readonly type: 'call' | 'sleep';
  readonly pid: number;
  readonly name: string;
  /** In the manual's order. Text, flags and structures are decoded into strings, as strace shows them. */
  readonly args: Readonly<Record<string, TraceValue>>;
  /** Absent from a call that failed, or that does not return. */
  readonly result?: TraceValue;
  /** The same arguments and result, for a program to test. A routine of the C library has neither. */
  readonly values?: Readonly<Record<string, ArgumentValue>>;
  readonly value?: number;
  /** Where the call returns to in the code that made it, as in "003f:01a4". A supplied command has none. */
  readonly address?: string;
  /** The function that holds that address, if the program has symbols. */
  readonly function?: string;
  readonly errno?: string;
  readonly injected?: boolean;
}

export type TraceEvent =
  | CallEvent
  | { readonly type: 'signal'; readonly pid: number; readonly signal: string; readonly fault?: string }
  | { readonly type: 'exit'; readonly pid: number; readonly status: number; readonly signal?: string };
