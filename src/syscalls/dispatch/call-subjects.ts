// Who makes a call, and on what: learnt from its declaration and raw arguments, without running it.
import { DUP2_FLAG } from '../../abi/flags.js';
import type { ByteString } from '../../base/bytes.js';
import type { Kernel } from '../../process/kernel.js';
import type { Process } from '../../process/process.js';
import type { Place, Viewpoint } from '../../vfs/path-walk.js';
import { attempt } from '../../vfs/stores/host-helpers.js';
import type { NamedCall } from './table.js';

const DESCRIPTOR_NAMES = ['file', 'from', 'semaphore'];

export const hasDescriptor = ({ args }: NamedCall): boolean => DESCRIPTOR_NAMES.includes(args[0]?.name);
export const hasPath = ({ args }: NamedCall): boolean => args.some(({ type }) => type.isPath);

export function descriptorOf(call: NamedCall, raw: readonly number[]): number | undefined {
  if (!hasDescriptor(call)) return undefined;
  return call.name === 'dup' ? raw[0] & ~DUP2_FLAG : raw[0];
}

/** A bad pointer stands as an empty path. */
export function pathsOf({ memory }: Process, call: NamedCall, raw: readonly number[]): ByteString[] {
  return call.args.flatMap(({ type }, index) =>
    type.isPath ? (attempt(() => memory.string(raw[index])) ?? '') : [],
  );
}

/** Undefined if the walk fails before the last name. It is not the guest that looks, so no hint is given. */
export function placeOf({ vfs }: Kernel, from: Viewpoint, path: ByteString): Place | undefined {
  const { onMissing } = vfs.paths;
  vfs.paths.onMissing = undefined;
  try {
    const place = attempt(() => vfs.paths.locate(from, path));
    return place && { ...place, inode: place.inode ?? vfs.mounts.offered(place.directory, place.name) };
  } finally {
    vfs.paths.onMissing = onMissing;
  }
}

const families = new WeakMap<Process, { readonly lineage: string; children: number }>();

/** "1" for the first process of a job, and "1.2" for its second child. Unlike a pid, no race changes it. */
export function lineageOf(process: Process): string {
  return families.get(process)?.lineage ?? (process.parent ? '' : '1');
}

export function noteFork(parent: Process, child: Process): void {
  const family = families.get(parent) ?? { lineage: lineageOf(parent), children: 0 };
  families.set(parent, family);
  families.set(child, { lineage: `${family.lineage}.${++family.children}`, children: 0 });
}
