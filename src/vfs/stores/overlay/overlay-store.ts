import { EROFS } from '../../../abi/errno.js';
import { isDirectory, isRegular, S_IFDIR } from '../../../abi/file-modes.js';
import type { ByteString } from '../../../base/bytes.js';
import type { Attributes, NewFile, StoreUsage } from '../../inode.js';
import type { TreeNode } from '../../tree.js';
import type { NumberedStore } from '../base-inode.js';
import type { Contents } from '../contents.js';
import type { StoreContext } from '../context.js';
import { newAttributes } from '../in-core-inode.js';
import { OverlayDirectory, OverlayFile, OverlayInode, type Origin } from './overlay-inodes.js';

const ROOT: NewFile = { mode: S_IFDIR | 0o755, uid: 0, gid: 0, rdev: 0 };
/** Its name and its own "."; the ".." of its subdirectories are counted when it is read. */
const DIRECTORY_LINKS = 2;

/** A file tree held in memory, over read-only trees. A subclass says where bytes go, and hears of each change. */
export abstract class OverlayStore implements NumberedStore {
  readonly root: OverlayDirectory;
  private readonly inherited = new Map<TreeNode, OverlayInode>();

  constructor(
    readonly context: StoreContext,
    lower: readonly TreeNode[],
    readonly readOnly: boolean,
  ) {
    const attributes = { ...newAttributes(ROOT, context.now()), links: DIRECTORY_LINKS };
    this.root = new OverlayDirectory(this, attributes, { nodes: lower, parent: undefined, name: '' });
    // Its only links are its dots, which the super-user can unlink.
    this.root.retain('none');
  }

  abstract contentsFor(file: OverlayInode): Contents;
  abstract usage(): StoreUsage;
  abstract sync(): void;
  abstract close(): void;

  /** Follows a change to a file's bytes or attributes. */
  abstract afterChange(file: OverlayInode): void;
  /** Precedes the making of a name or, with no file, its removal, and may refuse it. */
  abstract beforeEntryChange(
    directory: OverlayDirectory,
    name: ByteString,
    file: OverlayInode | undefined,
  ): void;

  checkWritable(): void {
    if (this.readOnly) throw EROFS;
  }

  /** A new file, with no name yet. */
  make(file: NewFile): OverlayInode {
    return this.build(newAttributes(file, this.context.now()), undefined);
  }

  inherit(origin: Origin): OverlayInode {
    const node = origin.nodes[origin.nodes.length - 1];
    const { attributes } = node;
    if (isDirectory(attributes.mode)) return this.build({ ...attributes, links: DIRECTORY_LINKS }, origin);
    let file = this.inherited.get(node);
    if (!file) this.inherited.set(node, (file = this.build(attributes, origin)));
    return file;
  }

  forget(file: OverlayInode): void {
    for (const node of file.origin?.nodes ?? []) this.inherited.delete(node);
  }

  private build(attributes: Attributes, origin: Origin | undefined): OverlayInode {
    if (isDirectory(attributes.mode)) return new OverlayDirectory(this, attributes, origin);
    return new (isRegular(attributes.mode) ? OverlayFile : OverlayInode)(this, attributes, origin);
  }
}
