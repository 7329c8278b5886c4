import type { TraceEvent } from '../../src/index.js';
import type { CallEvent } from '../../src/process/job.js';

/** The distinct paths that stand first among the arguments of the wanted calls. */
export function tracedPaths(trace: readonly TraceEvent[], wanted: (call: CallEvent) => boolean): string[] {
  const paths = trace.flatMap((event) =>
    event.type === 'call' && wanted(event)
      ? (/^"(.+)"$/.exec(String(Object.values(event.args)[0]))?.[1] ?? [])
      : [],
  );
  return [...new Set(paths)];
}
