/** A far address in one number: the selector above the offset. */
export type Address = number;

export const SEGMENT_SIZE = 0x10000;
/** Selectors of one process are this far apart. */
export const SELECTOR_STEP = 8;

export function farAddress(selector: number, offset: number): Address {
  return ((selector << 16) | (offset & 0xffff)) >>> 0;
}

export function selectorOf(address: Address): number {
  return address >>> 16;
}

export function offsetOf(address: Address): number {
  return address & 0xffff;
}

/** The unit in which the kernel hands out memory. */
export const PAGE_SIZE = 512;

export function roundUpToPage(size: number): number {
  return Math.ceil(size / PAGE_SIZE) * PAGE_SIZE;
}
