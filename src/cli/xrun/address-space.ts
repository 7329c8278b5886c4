import { InputError } from '../../base/input-error.js';
import { DEFAULT_LIMITS } from '../../system/options.js';
import { addressSpaceLimit, kibibytesMapped } from '../launcher/own-figures.js';

const KIB = 1024;
const MIB = 1024 * KIB;
/** Node aborts for want of it. glibc reserves 64 MiB for each of V8's four threads; the rest is for heap and stacks. */
const HEADROOM = 384 * MIB;
/** All that a 286 can address. */
const LEAST_GUEST_MEMORY = 16 * MIB;

/** The guests' memory: as asked, or by default as much as `ulimit -v` leaves. Throws an InputError if that is too little. */
export function guestMemoryThatFits(asked: number | undefined): number | undefined {
  const limit = addressSpaceLimit();
  if (limit === undefined) return asked;
  const taken = kibibytesMapped() * KIB + HEADROOM;
  const needed = taken + (asked ?? LEAST_GUEST_MEMORY);
  if (limit >= needed) return asked ?? Math.min(DEFAULT_LIMITS.memory, limit - taken);
  throw new InputError(
    `too little memory: ulimit -v is ${Math.floor(limit / KIB)}, and this run needs at least ${Math.ceil(needed / KIB)}; ` +
      `raise it${asked === undefined ? '' : ', or lower --max-memory'}`,
  );
}
