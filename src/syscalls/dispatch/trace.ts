import { ERRNOS, Errno } from '../../abi/errno.js';
import type { CallEvent, TraceEvent, TraceValue } from '../../process/job.js';
import type { Process } from '../../process/process.js';
import type { Syscall } from './declaration.js';
import { showAddress } from './show.js';

function showOrPoint(raw: number, show: () => TraceValue): TraceValue {
  try {
    return show();
  } catch (error) {
    if (error instanceof Errno) return showAddress(raw);
    throw error;
  }
}

export function showArguments(
  call: Syscall,
  caller: Process,
  raw: readonly number[],
): Record<string, TraceValue> {
  return Object.fromEntries(
    call.args.map(({ name, type }, index) => [
      name,
      showOrPoint(raw[index], () => type.show(caller, raw[index], raw)),
    ]),
  );
}

/** The arguments that a successful call has filled in. */
export function showFilledArguments(
  call: Syscall,
  caller: Process,
  raw: readonly number[],
  result: number,
): Record<string, TraceValue> {
  return Object.fromEntries(
    call.args.flatMap(({ name, type }, index) =>
      type.showFilled
        ? [[name, showOrPoint(raw[index], () => type.showFilled!(caller, raw[index], result))]]
        : [],
    ),
  );
}

/** An empty one is an argument that this use of the call does not have. */
export function formatArguments(args: CallEvent['args']): string {
  return Object.values(args)
    .filter((value) => value !== '')
    .join(', ');
}

function formatCall({ type, name, args, result, errno, injected }: CallEvent): string {
  const call = `${name}(${formatArguments(args)})`;
  if (type === 'sleep') return `${call} <asleep>`;
  if (errno === undefined) return `${call} = ${result ?? '?'}`;
  const meaning = ERRNOS.find((error) => error.name === errno)?.message;
  return `${call} = -1 ${errno} (${meaning})${injected ? ' (INJECTED)' : ''}`;
}

function formatEvent(event: TraceEvent): string {
  if (event.type === 'signal') return `--- ${event.signal}${event.fault ? `: ${event.fault}` : ''} ---`;
  if (event.type !== 'exit') return formatCall(event);
  return event.signal ? `+++ killed by ${event.signal} +++` : `+++ exited with ${event.status} +++`;
}

/** One line, as strace would print it. */
export function formatTraceEvent(event: TraceEvent): string {
  return `[pid ${event.pid}] ${formatEvent(event)}`;
}
