import { readFileSync } from 'node:fs';
import { InputError } from '../../base/input-error.js';
import { DEFAULT_LIMITS } from '../../system/options.js';

const KIB = 1024;
const MIB = 1024 * KIB;
/** Node aborts for want of it. glibc reserves 64 MiB for each of V8's four threads; the rest is for heap and stacks. */
const HEADROOM = 384 * MIB;
/** All that a 286 can address. */
const LEAST_GUEST_MEMORY = 16 * MIB;

/** Undefined where there is no such figure, as anywhere but on Linux. */
function figureIn(file: string, pattern: RegExp): number | undefined {
  try {
    const match = pattern.exec(readFileSync(`/proc/self/${file}`, 'latin1'));
    return match ? Number(match[1]) : undefined;
  } catch {
    return undefined;
  }
}

/** The guests' memory: as asked, or by default as much as `ulimit -v` leaves. Throws an InputError if that is too little. */
export function guestMemoryThatFits(asked: number | undefined): number | undefined {
  const limit = figureIn('limits', /^Max address space +(\d+)/m);
  if (limit === undefined) return asked;
  const taken = (figureIn('status', /^VmSize:\s*(\d+)/m) ?? 0) * KIB + HEADROOM;
  const needed = taken + (asked ?? LEAST_GUEST_MEMORY);
  if (limit >= needed) return asked ?? Math.min(DEFAULT_LIMITS.memory, limit - taken);
  throw new InputError(
    `too little memory: ulimit -v is ${Math.floor(limit / KIB)}, and this run needs at least ${Math.ceil(needed / KIB)}; ` +
      `raise it${asked === undefined ? '' : ', or lower --max-memory'}`,
  );
}
