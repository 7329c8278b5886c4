import type { Clock } from '../../host/clock.js';
import { LongNames } from '../long-names.js';
import { FileNumbers } from './file-numbers.js';

/** Converts the times of host files, in seconds. */
export interface TimeShift {
  toGuest(seconds: number): number;
  toHost(seconds: number): number;
}

/** What the stores of one system share. */
export interface StoreContext {
  readonly numbers: FileNumbers;
  readonly longNames: LongNames;
  readonly timeShift: TimeShift;
  /** Seconds since 1970. */
  now(): number;
  /** Says each message once. */
  warn(message: string): void;
}

export interface StoreContextOptions {
  readonly clock: Pick<Clock, 'now'>;
  readonly warn: (message: string) => void;
  readonly timeShift?: TimeShift | undefined;
}

const NO_SHIFT: TimeShift = { toGuest: (seconds) => seconds, toHost: (seconds) => seconds };

export function createStoreContext({ clock, warn, timeShift = NO_SHIFT }: StoreContextOptions): StoreContext {
  const said = new Set<string>();
  const warnOnce = (message: string): void => {
    if (said.has(message)) return;
    said.add(message);
    warn(message);
  };
  return {
    numbers: new FileNumbers(),
    longNames: new LongNames(warnOnce),
    timeShift,
    now: () => Math.floor(clock.now() / 1000),
    warn: warnOnce,
  };
}
