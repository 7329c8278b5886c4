// Which outcomes of which calls the real kernel has been seen to give.
import { ERRNOS } from '../src/abi/errno.js';
import { toByteString } from '../src/base/bytes.js';
import type { RunResult } from '../src/index.js';
import type { CallEvent } from '../src/process/job.js';
import type { Recorded } from '../tools/random-calls/recording.js';

export const SUCCESS = 'success';

/** A program in C prints the errno's name, and one in assembly its number. */
function prints(write: CallEvent, errno: string): boolean {
  const bytes = write.values?.buffer;
  const { number } = ERRNOS.find(({ name }) => name === errno)!;
  const text = bytes instanceof Uint8Array ? toByteString(bytes) : '';
  return text.endsWith(` = ${errno}\n`) || text.endsWith(`errno 0x${number.toString(16).padStart(4, '0')}\n`);
}

/** A failure counts only if it is what the process prints next, since nothing else of it is in the recording. */
function* observedIn({ trace }: RunResult): Generator<string> {
  const lastFailure = new Map<number, CallEvent>();
  for (const event of trace) {
    if (event.type !== 'call') continue;
    const failure = lastFailure.get(event.pid);
    if (event.errno) {
      lastFailure.set(event.pid, event);
      continue;
    }
    yield `${event.name} ${SUCCESS}`;
    if (event.name !== 'write' || !failure) continue;
    if (prints(event, failure.errno!)) yield `${failure.name} ${failure.errno}`;
    lastFailure.delete(event.pid);
  }
}

function* answeredIn({ batch, results }: Recorded): Generator<string> {
  for (const [sequence, { steps }] of batch.sequences.entries()) {
    for (const [index, { call }] of steps.filter(({ hidden }) => !hidden).entries()) {
      const errno = /^E[A-Z\d]+/.exec(results[sequence][index])?.[0];
      if (errno) yield `${call} ${errno}`;
    }
  }
}

/** Pairs such as "open EISDIR" and "open success". `runs` are those of the observation programs, with traces. */
export function recordedOutcomes(runs: readonly RunResult[], random: readonly Recorded[]): Set<string> {
  return new Set([
    ...runs.flatMap((run) => [...observedIn(run)]),
    ...random.flatMap((each) => [...answeredIn(each)]),
  ]);
}
