import { fromByteString, toByteString, viewOf } from '../../base/bytes.js';
import type { ByteString } from '../../base/bytes.js';
import { InputError } from '../../base/input-error.js';

export const PAGE_SIZE = 512;

/** Part of the file format. */
const HASH_TERMS = [
  0x3100d2bf, 0x3118e3de, 0x34ab1372, 0x2807a847, 0x1633f566, 0x2143b359, 0x26d56488, 0x3b9e6f59, 0x37755656,
  0x3089ca7b, 0x18e92d85, 0x0cd0e9d8, 0x1a9e3b54, 0x3eaa902f, 0x0d9bfaae, 0x2f32b45b, 0x31ed6102, 0x3d3c8398,
  0x146660e3, 0x0f8d4b76, 0x02c77a5f, 0x146c8799, 0x1c47f51f, 0x249f8f36, 0x24772043, 0x1fbc1e4d, 0x1e86b3fa,
  0x37df36a6, 0x16ed30e4, 0x02c3148e, 0x216e5929, 0x0636b34e, 0x317f9f56, 0x15f09d70, 0x131026fb, 0x38c784b1,
  0x29ac3305, 0x2b485dc5, 0x3c049ddc, 0x35a9fbcd, 0x31d5373b, 0x2b246799, 0x0a2923d3, 0x08a96e9d, 0x30031a9f,
  0x08f525b5, 0x33611c06, 0x2409db98, 0x0ca4feb2, 0x1000b71e, 0x30566e32, 0x39447d31, 0x194e3752, 0x08233a95,
  0x0f38fe36, 0x29c7cd57, 0x0f7b3a39, 0x328e8a16, 0x1e7d1388, 0x0fba78f5, 0x274c7e7c, 0x1e8be65c, 0x2fa0b0bb,
  0x1eb6c371,
];

export type Pairs = Map<ByteString, ByteString>;

export function hashOf(key: ByteString): number {
  let [index, sum] = [0, 0];
  for (const byte of fromByteString(key)) {
    for (const nibble of [byte & 15, byte >> 4])
      sum = (sum + HASH_TERMS[(index += 61 - 4 * nibble) & 63]) | 0;
  }
  return sum;
}

/** A page is a count and the offsets of its items, which lie downwards from its end: key, value, key... */
export function readPage(page: Uint8Array): Pairs | undefined {
  const view = viewOf(page);
  const count = view.getUint16(0, true);
  const items: ByteString[] = [];
  for (let end = PAGE_SIZE; items.length < count;) {
    const start = view.getUint16(2 + 2 * items.length, true);
    if (start > end || start < 2 + 2 * count) return undefined;
    items.push(toByteString(page.subarray(start, end)));
    end = start;
  }
  if (count % 2) return undefined;
  return new Map(Array.from({ length: count / 2 }, (_, pair) => [items[2 * pair], items[2 * pair + 1]]));
}

/** Nothing if they do not fit. */
export function writePage(pairs: Iterable<readonly [ByteString, ByteString]>): Uint8Array | undefined {
  const items = [...pairs].flat();
  if (items.reduce((size, item) => size + item.length + 2, 2) >= PAGE_SIZE) return undefined;
  const page = new Uint8Array(PAGE_SIZE);
  viewOf(page).setUint16(0, items.length, true);
  let start = PAGE_SIZE;
  items.forEach((item, index) => {
    page.set(fromByteString(item), (start -= item.length));
    viewOf(page).setUint16(2 + 2 * index, start, true);
  });
  return page;
}

/** The pairs of a dbm database, from the bytes of its .pag file. Its .dir file is only an index. */
export function readDbm(file: Uint8Array): Pairs {
  const all: Pairs = new Map();
  for (let at = 0; at < file.length; at += PAGE_SIZE) {
    const pairs = at + PAGE_SIZE <= file.length && readPage(file.subarray(at, at + PAGE_SIZE));
    if (!pairs)
      throw new InputError(`not a dbm .pag file, or a damaged one: the page at byte ${at} is malformed`);
    for (const [key, value] of pairs) all.set(key, value);
  }
  return all;
}
