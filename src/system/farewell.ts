import { SIGINT, SIGNAL_NAMES, SIGPIPE } from '../abi/signals.js';
import { printable, type ByteString } from '../base/bytes.js';
import type { Ending, Job } from '../process/job.js';

/** Processes that outlive the first by less than this are not worth a word. */
export const NOTICE_MILLISECONDS = 1000;

/** Nothing for the signals that shells pass over in silence, too. */
export function describeDeath(command: ByteString, { signal, fault }: Ending): string | undefined {
  if (signal === 0 || signal === SIGINT || signal === SIGPIPE) return undefined;
  return `${printable(command)} was killed by ${SIGNAL_NAMES[signal - 1]}${fault ? `: ${fault}` : ''}`;
}

export function describeWait({ leader, members }: Job): string {
  const names = [...new Set([...members].map(({ command }) => printable(command)))];
  const count = members.size === 1 ? '1 process' : `${members.size} processes`;
  return `${printable(leader!.command)} has ended; waiting for ${count} that it started (${names.join(', ')}); Ctrl-C ends the run`;
}
