import { encodeFastPath } from '../fpu/fast/fast-path.js';
import { State } from './layout.js';

/** An escape's fast path in this processor's memory. The build makes them all ahead of time. */
export const escapeModule = (code: number): Uint8Array<ArrayBuffer> =>
  encodeFastPath(code, State.FloatingPoint);
