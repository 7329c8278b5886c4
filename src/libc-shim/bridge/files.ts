import { O_RDONLY } from '../../abi/flags.js';
import type { ValueOf } from '../../abi/layout.js';
import { DIRECTORY_ENTRY, STAT } from '../../abi/structures.js';
import { concatBytes } from '../../base/bytes.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { FAILED } from './guest.js';
import type { Guest } from './guest.js';

export type Status = ValueOf<typeof STAT>;

const CHUNK_SIZE = 256;

/** Of a path or a descriptor. Here and below, undefined leaves the reason in errno. */
export function* statusOf(guest: Guest, file: ByteString | number): Sleeping<Status | undefined> {
  const bytes = new Uint8Array(STAT.size);
  const result = yield* guest.call(typeof file === 'string' ? 'stat' : 'fstat', file, bytes);
  return result === FAILED ? undefined : STAT.read(bytes);
}

export function* readFile(guest: Guest, path: ByteString): Sleeping<Uint8Array | undefined> {
  const descriptor = yield* guest.call('open', path, O_RDONLY);
  if (descriptor === FAILED) return undefined;
  const chunks: Uint8Array[] = [];
  const chunk = new Uint8Array(CHUNK_SIZE);
  let count;
  while ((count = yield* guest.call('read', descriptor, chunk, CHUNK_SIZE)) > 0)
    chunks.push(chunk.slice(0, count));
  yield* guest.call('close', descriptor);
  return count === FAILED ? undefined : concatBytes(chunks);
}

/** The entries in use, or none if it cannot be read. */
export function* readDirectory(guest: Guest, path: ByteString): Sleeping<ValueOf<typeof DIRECTORY_ENTRY>[]> {
  const bytes = (yield* readFile(guest, path)) ?? new Uint8Array();
  const { size } = DIRECTORY_ENTRY;
  const entries = Array.from({ length: bytes.length / size }, (_, index) =>
    DIRECTORY_ENTRY.read(bytes.subarray(index * size)),
  );
  return entries.filter(({ ino }) => ino !== 0);
}
