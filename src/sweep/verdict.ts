import { showText } from '../syscalls/dispatch/show.js';
import { differences } from './differences.js';
import { messageOf } from './messages.js';
import type { SweepFailure } from './result.js';
import type { Run } from './run.js';

const SHOWN_CHARACTERS = 100;
const SHOWN_DIFFERENCES = 2;

/** Classes a run in which a call failed, by the first run. */
export function verdictOn(
  run: Run,
  first: Run,
  complaint: RegExp | undefined,
): Pick<SweepFailure, 'class' | 'detail'> {
  if (run.crashes.length > first.crashes.length) {
    const detail = run.crashes.find((crash) => !first.crashes.includes(crash)) ?? run.crashes[0];
    return { class: 'crashed', detail };
  }
  if (run.hang) return { class: 'hung', detail: run.hang };
  const message = messageOf(run, first, complaint);
  const status = `status ${run.status}`;
  if (message !== undefined)
    return { class: 'reported', detail: `${status}, ${showText(message.slice(0, SHOWN_CHARACTERS))}` };
  if (run.status !== 0 && run.status !== first.status) return { class: 'reported', detail: status };
  const found = differences(run, first);
  if (found.length === 0) return { class: 'harmless', detail: 'the same results' };
  const more = found.length > SHOWN_DIFFERENCES ? [`and ${found.length - SHOWN_DIFFERENCES} more`] : [];
  const detail = [...found.slice(0, SHOWN_DIFFERENCES), ...more].join('; ');
  return run.status === 0
    ? { class: 'ignored', detail }
    : { class: 'reported', detail: `${status} as before, but ${detail}` };
}
