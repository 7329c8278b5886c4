import { fromByteString, toByteString } from '../../../base/bytes.js';
import { fnv } from '../../../base/fnv.js';

/** Vouches for the first lines of the journal. A change among them is damage, and what follows them is a killed run's. */
export interface Seal {
  readonly lines: number;
  readonly hash: number;
}

export const EMPTY_SEAL: Seal = { lines: 0, hash: fnv('') };

/** Always the same, so that a seal is rewritten in place, on a full disk too. */
const DIGITS = 10;

export function extendSeal(seal: Seal, lines: readonly string[]): Seal {
  return { lines: seal.lines + lines.length, hash: lines.reduce((hash, line) => fnv(line, hash), seal.hash) };
}

export function encodeSeal({ lines, hash }: Seal): Uint8Array {
  return fromByteString(`xrun-seal ${[lines, hash].map((n) => String(n).padStart(DIGITS, '0')).join(' ')}\n`);
}

export function decodeSeal(bytes: Uint8Array | undefined): Seal | undefined {
  const match = bytes && /xrun-seal (\d{10}) (\d{10})/.exec(toByteString(bytes));
  return match ? { lines: Number(match[1]), hash: Number(match[2]) } : undefined;
}
