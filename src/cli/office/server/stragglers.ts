import { SIGKILL } from '../../../abi/signals.js';
import { printable } from '../../../base/bytes.js';
import type { Channel } from '../../../base/channel.js';
import type { Job } from '../../../process/job.js';
import type { Process } from '../../../process/process.js';
import { sendSignal } from '../../../process/signals.js';

const IDLE_SECONDS = 5;

/** Those that the terminal's signals reach. A daemon has left them. */
export function groupOf({ members, leader }: Job): Process[] {
  return [...members].filter(({ group }) => group === leader?.pid);
}

export function namesOf(processes: readonly Process[]): string {
  return [...new Set(processes.map(({ command }) => printable(command)))].join(', ');
}

export function hasOpen({ files }: Process, channels: readonly Channel[]): boolean {
  const open = Array.from({ length: files.limit }, (_, descriptor) => files.find(descriptor)?.channel);
  return channels.some((channel) => open.includes(channel));
}

/**
 * A program may ignore a hang-up so as to finish an update, and must be let. One that then waits for its user, or
 * reads the dead line without end, would keep its locks for ever. So the foreground is killed once it has stopped
 * moving data. What was put in the background has other input, and is left alone. Answers the function that
 * calls this off.
 */
export function killWhenIdle(job: Job, input: Channel, log: (message: string) => void): () => void {
  const foreground = (): Process[] =>
    groupOf(job).filter((member) => member === job.leader || member.files.find(0)?.channel === input);
  const progress = (): string => String(groupOf(job).map(({ pid, bytesMoved }) => [pid, bytesMoved]));
  let timer: NodeJS.Timeout;
  const lookLater = (before: string): void => {
    timer = setTimeout(() => {
      const stuck = foreground();
      if (stuck.length === 0) return;
      const now = progress();
      if (now !== before || groupOf(job).some(({ awaitedOwner }) => awaitedOwner)) return lookLater(now);
      log(
        `killed ${namesOf(stuck)}, which outlived its client and then did nothing for ${IDLE_SECONDS} seconds`,
      );
      for (const member of stuck) sendSignal(member, SIGKILL);
    }, IDLE_SECONDS * 1000).unref();
  };
  lookLater(progress());
  return () => clearTimeout(timer);
}
