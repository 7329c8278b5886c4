import { playOnXrun, type StoreKind } from './play.js';
import { describe } from './protocol.js';
import type { Recorded } from './recording.js';

export interface Line {
  readonly seed: number;
  /** From 1, within its sequence. */
  readonly number: number;
  readonly call: string;
  readonly real: string;
  readonly ours: string;
  readonly agrees: boolean;
}

/** The host stamps its files by its own clock, so there a time is either one that utime gave, or "now". */
const withoutClock = (result: string): string => result.replace(/\b([amc]time)=(same|new)/g, '$1=now');

/** XENIX lets root cut a directory loose with its files, and a host does not. From there on the trees differ. */
const sparesDirectory = ({ call, real, ours }: Line): boolean =>
  call.includes(' unlink(') && real === '0' && ['EEXIST', 'EINVAL'].includes(ours);

/** Plays a batch on xrun, and sets each result beside the real kernel's. */
export async function compare({ batch, results }: Recorded, store: StoreKind): Promise<Line[]> {
  const played = await playOnXrun(batch, store);
  const view = store === 'memory' ? String : withoutClock;
  return batch.sequences.flatMap(({ seed, steps }, sequence) => {
    const lines = steps
      .filter(({ hidden }) => !hidden)
      .map((step, index) => {
        const [real, ours] = [view(results[sequence][index]), view(played[sequence][index])];
        return { seed, number: index + 1, call: describe(step), real, ours, agrees: real === ours };
      });
    return lines.slice(0, lines.findIndex(sparesDirectory) + 1 || undefined);
  });
}

/** A call that the player left out on both kernels is evidence of nothing. */
export const counts = ({ agrees, real }: Line): boolean => !agrees || real !== 'left out';

export function showLine({ seed, number, call, real, ours, agrees }: Line): string {
  return `${seed}:${number} ${call} = ${real}${agrees ? '' : `\n    but xrun: ${ours}`}`;
}
