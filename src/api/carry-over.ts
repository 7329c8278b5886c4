// A sweep starts each run from a system's files as they now are. Its images, folders and saved folder are simply
// opened again. What it holds in memory alone is copied here.
import { fileType, isDirectory, isRegular } from '../abi/file-modes.js';
import type { ByteString } from '../base/bytes.js';
import { guestSteps } from '../system/grafting.js';
import type { Installation } from '../system/installation.js';
import type { Attributes, Inode } from '../vfs/inode.js';
import { FolderDirectory } from '../vfs/stores/host-folder/folder-directory.js';
import { FolderStore } from '../vfs/stores/host-folder/folder-store.js';
import { OverlayInode } from '../vfs/stores/overlay/overlay-inodes.js';
import { isDots } from '../vfs/stores/names.js';
import type { Vfs } from '../vfs/vfs.js';
import { peek } from './peek.js';

/** The names that lead to a change, as a tree. */
type Names = Map<ByteString, Names>;

interface Copy {
  /** Tells hard links. */
  readonly identity: Inode;
  readonly attributes: Attributes;
  /** Whether its bytes count even where a new system has the file already. */
  readonly isRewritten: boolean;
  bytes(): Uint8Array;
  /** In the directory's order. Undefined for a name that is gone. */
  readonly children: ReadonlyMap<ByteString, Copy | undefined>;
}

/** The owners, modes and special files that xrun remembers for host folders. */
function rememberedPaths({ storage }: Installation): ByteString[][] {
  return storage.namedFolders().flatMap(({ store, guest }) => {
    if (!(store instanceof FolderStore)) return [];
    const top = guestSteps(guest);
    return [...store.annotated].flatMap((inode) => {
      const path = inode.locate()?.path;
      if (path === undefined) return [];
      const steps = [...top, ...path.slice(store.path.length).split('/')];
      const names = inode instanceof FolderDirectory ? [...inode.remembered.entries.keys()] : [];
      return [steps, ...names.map((name) => [...steps, name])];
    });
  });
}

/** @internal `earlier` are paths that were changed before the system was last marked as saved. */
export function carryOver(live: Installation, earlier: readonly ByteString[]): (fresh: Installation) => void {
  const { vfs } = live.kernel;
  const inMemory = [...earlier, ...live.storage.unsaved.changes().map(({ path }) => path)];
  const top: Names = new Map();
  for (const steps of [...inMemory.map((path) => path.split('/')), ...rememberedPaths(live)]) {
    let names = top;
    for (const step of steps.filter((each) => each !== ''))
      names = names.get(step) ?? names.set(step, new Map()).get(step)!;
  }
  const changed = new Set(inMemory);
  const entered = new Set<Inode>();

  /** A directory that has been renamed is a change with all that it holds. */
  function copyOf(inode: Inode, path: ByteString, names: Names, isWhole: boolean): Copy {
    const attributes = inode.attributes();
    const children = new Map<ByteString, Copy | undefined>();
    const isChanged = isWhole || changed.has(path);
    if (isDirectory(attributes.mode) && !entered.has(inode)) {
      entered.add(inode);
      const listed = vfs.mounts
        .entries(inode)
        .flatMap(({ name, ino }) => (ino === 0 || isDots(name) ? [] : name));
      for (const name of new Set([
        ...listed.filter((each) => isChanged || names.has(each)),
        ...names.keys(),
      ])) {
        const child = vfs.mounts.lookup(inode, name);
        const isOwn =
          isChanged && !vfs.mounts.hasGraft(inode, name) && !(child?.store instanceof FolderStore);
        if (!child && vfs.mounts.offered(inode, name)) continue;
        if (!isOwn && !names.has(name)) continue;
        children.set(name, child && copyOf(child, `${path}/${name}`, names.get(name) ?? new Map(), isOwn));
      }
    }
    let kept: Uint8Array | undefined;
    const bytes = (): Uint8Array => (kept ??= contentsOf(vfs, inode));
    return { identity: inode, attributes, isRewritten: changed.has(path), bytes, children };
  }

  const copy = copyOf(vfs.mounts.root, '', top, false);
  return ({ kernel }) => new Restorer(kernel.vfs).restore(kernel.vfs.mounts.root, copy, false);
}

function contentsOf(vfs: Vfs, inode: Inode): Uint8Array {
  const bytes = new Uint8Array(inode.attributes().size);
  return bytes.subarray(
    0,
    peek(vfs, inode, () => inode.read(0, bytes)),
  );
}

class Restorer {
  private readonly placed = new Map<Inode, Inode>();

  constructor(private readonly vfs: Vfs) {}

  restore(inode: Inode, copy: Copy, isNew: boolean): void {
    const { mode, uid, gid, atime, mtime, ctime } = copy.attributes;
    this.placed.set(copy.identity, inode);
    for (const [name, child] of copy.children) this.restoreEntry(inode, name, child);
    if (inode.store.readOnly) return;
    if (isRegular(mode) && (isNew || copy.isRewritten))
      this.vfs.using(inode, 'write', () => {
        inode.resize(0);
        if (copy.bytes().length > 0) inode.write(0, copy.bytes());
      });
    inode.change({ mode, uid, gid, atime, mtime });
    if (inode instanceof OverlayInode) inode.restore({ ctime });
  }

  private restoreEntry(directory: Inode, name: ByteString, copy: Copy | undefined): void {
    const there = this.vfs.mounts.lookup(directory, name);
    const twin = copy && this.placed.get(copy.identity);
    if (twin && twin === there) return;
    if (copy && there && !twin && fileType(there.attributes().mode) === fileType(copy.attributes.mode))
      return this.restore(there, copy, false);
    if (there) directory.unlink(name);
    if (twin) return directory.link(name, twin);
    if (!copy) return;
    const made = directory.create(name, copy.attributes);
    if (isDirectory(copy.attributes.mode)) {
      made.link('.', made);
      made.link('..', directory);
    }
    this.restore(made, copy, true);
  }
}
