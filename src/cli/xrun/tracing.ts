import { openSync } from 'node:fs';
import { hex } from '../../base/bytes.js';
import { InputError } from '../../base/input-error.js';
import { writeFully } from '../../platform/node/streams.js';
import type { Job } from '../../process/job.js';
import type { Process } from '../../process/process.js';
import { callServing } from '../../syscalls/dispatch/table.js';
import { formatTraceEvent } from '../../syscalls/dispatch/trace.js';
import type { GivenOptions } from './option-table.js';
import { last } from './settings.js';

function lineWriter(path: string, warn: (message: string) => void): (line: string) => void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'w');
  } catch (error) {
    throw new InputError(`--trace-file: cannot write ${path}: ${(error as NodeJS.ErrnoException).code}`);
  }
  return (line) => {
    try {
      if (descriptor !== undefined) writeFully(descriptor, new TextEncoder().encode(`${line}\n`));
    } catch (error) {
      descriptor = undefined;
      warn(`the trace stops here: cannot write ${path}: ${(error as Error).message}`);
    }
  };
}

function describePatches({ pid, program: { patches = [] } }: Process): string {
  const list = patches.map(
    ({ routine, selector, offset }) => `${routine} at ${hex(selector, 4)}:${hex(offset, 4)}`,
  );
  return `[pid ${pid}] --- corrected in memory: ${list.join(', ')} ---`;
}

/** Does nothing when no trace was asked for. */
export function traceJob(job: Job, options: GivenOptions, toStandardError: (line: string) => void): void {
  const path = last(options, 'trace-file');
  if (options.trace === undefined && path === undefined) return;
  const names = (options.trace ?? []).flatMap((list) => list.split(',')).filter((name) => name !== '');
  const wanted = names.some((name) => name === 'all' || name === 'calls') ? [] : names.map(callServing);
  const write =
    path === undefined ? toStandardError : lineWriter(path, (message) => toStandardError(`xrun: ${message}`));
  if (wanted.length === 0) job.onPatched = (process) => write(describePatches(process));
  job.onEvent = (event) => {
    const isLeftOut = 'name' in event && wanted.length > 0 && !wanted.some((name) => name === event.name);
    if (!isLeftOut) write(formatTraceEvent(event));
  };
}
