// What this browser keeps, in IndexedDB: for each system its --save folder, in chunks, and a copy of its disks if they
// are small. Each write is one transaction, so a reload finds the folder as a kill would have left it.
import type { ByteString } from '../src/base/bytes.js';
import { MemoryFiles } from '../src/platform/browser/memory-files.js';
import { DEFAULT_QUOTA } from '../src/system/options.js';
import { writeAll } from '../src/vfs/stores/host-helpers.js';
import type { Part } from './messages.js';

export const CHUNK_SIZE = 64 * 1024;

export interface KeptSystem {
  readonly id: string;
  /** The same whenever the same files are chosen. */
  readonly signature: string;
  readonly names: readonly string[];
  readonly part: Part | undefined;
  /** Counts the writes, so that a tab can tell when another has written. */
  readonly revision: number;
  readonly time: number;
  readonly sizes: ReadonlyMap<ByteString, number>;
}

export interface Chunk {
  readonly path: ByteString;
  readonly index: number;
  /** Absent from one that is gone, or all zeros. */
  readonly bytes: Uint8Array | undefined;
}

const STORES = ['systems', 'disks', 'chunks'] as const;
type Stores = Record<(typeof STORES)[number], IDBObjectStore>;

let database: Promise<IDBDatabase> | undefined;

function answer<Result>(request: IDBRequest<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

function openDatabase(): Promise<IDBDatabase> {
  const request = indexedDB.open('xrun', 1);
  request.onupgradeneeded = () => STORES.forEach((name) => request.result.createObjectStore(name));
  return answer(request);
}

async function transact<Result>(
  mode: IDBTransactionMode,
  work: (stores: Stores) => Promise<Result> | Result,
): Promise<Result> {
  const transaction = (await (database ??= openDatabase())).transaction(STORES, mode);
  const done = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  const stores = Object.fromEntries(STORES.map((name) => [name, transaction.objectStore(name)])) as Stores;
  return (await Promise.all([work(stores), done]))[0];
}

/** An array sorts after every string. */
const chunksOf = (id: string): IDBKeyRange => IDBKeyRange.bound([id], [id, []]);

/** The latest first. */
export async function keptSystems(): Promise<KeptSystem[]> {
  const all = await transact('readonly', ({ systems }) => answer<KeptSystem[]>(systems.getAll()));
  return all.sort((one, other) => other.time - one.time);
}

export function keptDisks(id: string): Promise<File[] | undefined> {
  return transact('readonly', ({ disks }) => answer(disks.get(id)));
}

export function keptFolder(id: string): Promise<{ system: KeptSystem; folder: MemoryFiles } | undefined> {
  return transact('readonly', async ({ systems, chunks }) => {
    const system = await answer<KeptSystem | undefined>(systems.get(id));
    if (!system) return undefined;
    const folder = new MemoryFiles(DEFAULT_QUOTA);
    for (const [path, size] of system.sizes) folder.restore(path, size);
    for (const { path, index, bytes } of await answer<Chunk[]>(chunks.getAll(chunksOf(id))))
      writeAll(folder.open(path), index * CHUNK_SIZE, bytes!);
    return { system, folder };
  });
}

/** False, with nothing written, if what is kept is not the revision before this one. */
export function keepFolder(system: KeptSystem, changed: readonly Chunk[]): Promise<boolean> {
  return transact('readwrite', async ({ systems, chunks }) => {
    const before = await answer<KeptSystem | undefined>(systems.get(system.id));
    if ((before?.revision ?? 0) !== system.revision - 1) return false;
    systems.put(system, system.id);
    for (const chunk of changed) {
      const key = [system.id, chunk.path, chunk.index];
      if (chunk.bytes) chunks.put(chunk, key);
      else chunks.delete(key);
    }
    return true;
  });
}

export function keepDisks(id: string, files: readonly File[]): Promise<void> {
  return transact('readwrite', async ({ disks }) => {
    if ((await answer(disks.count(id))) === 0) disks.put(files, id);
  });
}

export function forget(id: string): Promise<void> {
  return transact('readwrite', ({ systems, disks, chunks }) => {
    systems.delete(id);
    disks.delete(id);
    chunks.delete(chunksOf(id));
  });
}
