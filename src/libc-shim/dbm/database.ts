import { SEEK_SET } from '../../abi/flags.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { FAILED } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { hashOf, PAGE_SIZE, readPage, writePage } from './pages.js';
import type { Pairs } from './pages.js';

/** With more bits than this, a page would lie past the end of the largest file. */
const WIDEST_MASK = 2 ** 21 - 1;

/** The page for the keys whose hash, under `mask`, is `number`. */
export interface Bucket {
  readonly number: number;
  readonly mask: number;
  /** Undefined if the page is damaged or cannot be read. */
  readonly pairs: Pairs | undefined;
}

/** Longer keys come first, and then greater ones, as signed chars. */
function inVisitingOrder(left: ByteString, right: ByteString): number {
  let difference = right.length - left.length;
  for (let at = 0; difference === 0 && at < left.length; at++) {
    difference = (right.charCodeAt(at) ^ 0x80) - (left.charCodeAt(at) ^ 0x80);
  }
  return difference;
}

/** Counts with the bits reversed, which visits every page of the tree once. 0 after the last. */
function followingHash({ number, mask }: Bucket): number {
  let bit = (mask + 1) >> 1;
  while (number & bit) bit >>= 1;
  return bit && (number & (bit - 1)) | bit;
}

/** An open pair of dbm files. Bit `number + mask` of the .dir file says that a page has been split. */
export class Database {
  constructor(
    private readonly guest: Guest,
    private readonly pages: number,
    private readonly directory: number,
  ) {}

  *bucketFor(hash: number): Sleeping<Bucket> {
    let mask = 0;
    while (mask < WIDEST_MASK && (yield* this.isSplit((hash & mask) + mask))) mask = 2 * mask + 1;
    const number = hash & mask;
    const page = new Uint8Array(PAGE_SIZE);
    const isRead = (yield* this.transfer('read', this.pages, number * PAGE_SIZE, page)) !== FAILED;
    return { number, mask, pairs: isRead ? readPage(page) : undefined };
  }

  /** An undefined value removes the key. The pair must fit a page by itself. */
  *change(key: ByteString, value: ByteString | undefined): Sleeping<boolean> {
    for (;;) {
      const bucket = yield* this.bucketFor(hashOf(key));
      if (!bucket.pairs) return false;
      const changed = new Map(bucket.pairs);
      if (!changed.delete(key) && value === undefined) return false;
      if (value !== undefined) changed.set(key, value);
      const page = writePage(changed);
      if (page) return yield* this.store(bucket.number, page);
      if (!(yield* this.split(bucket, [...bucket.pairs]))) return false;
    }
  }

  /** The key that comes after `previous`, or the first. */
  *keyAfter(previous: ByteString | undefined): Sleeping<{ key: ByteString; bucket: Bucket } | undefined> {
    let bucket = yield* this.bucketFor(previous === undefined ? 0 : hashOf(previous));
    let keys = [...(bucket.pairs?.keys() ?? [])].filter(
      (key) => previous === undefined || inVisitingOrder(previous, key) < 0,
    );
    while (keys.length === 0) {
      if (followingHash(bucket) === 0) return undefined;
      bucket = yield* this.bucketFor(followingHash(bucket));
      keys = [...(bucket.pairs?.keys() ?? [])];
    }
    return { key: keys.sort(inVisitingOrder)[0], bucket };
  }

  /** The old page is rewritten last, so that a failure half-way loses nothing. */
  private *split({ number, mask }: Bucket, pairs: [ByteString, ByteString][]): Sleeping<boolean> {
    if (mask === WIDEST_MASK) return false;
    const half = (bit: number): Uint8Array =>
      writePage(pairs.filter(([key]) => (hashOf(key) & (mask + 1)) === bit))!;
    if (!(yield* this.store(number + mask + 1, half(mask + 1)))) return false;
    const bit = number + mask;
    const byte = yield* this.directoryByte(bit);
    byte[0] |= 1 << (bit & 7);
    return (
      (yield* this.transfer('write', this.directory, bit >> 3, byte)) === 1 &&
      (yield* this.store(number, half(0)))
    );
  }

  private *isSplit(bit: number): Sleeping<boolean> {
    return ((yield* this.directoryByte(bit))[0] & (1 << (bit & 7))) !== 0;
  }

  private *directoryByte(bit: number): Sleeping<Uint8Array> {
    const byte = new Uint8Array(1);
    yield* this.transfer('read', this.directory, bit >> 3, byte);
    return byte;
  }

  private *store(number: number, page: Uint8Array): Sleeping<boolean> {
    return (yield* this.transfer('write', this.pages, number * PAGE_SIZE, page)) === PAGE_SIZE;
  }

  private *transfer(
    call: 'read' | 'write',
    file: number,
    position: number,
    bytes: Uint8Array,
  ): Sleeping<number> {
    if ((yield* this.guest.call('lseek', file, position, SEEK_SET)) === FAILED) return FAILED;
    return yield* this.guest.call(call, file, bytes, bytes.length);
  }
}
