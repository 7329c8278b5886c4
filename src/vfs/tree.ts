import { isDirectory } from '../abi/file-modes.js';
import type { ByteString } from '../base/bytes.js';
import type { Attributes } from './inode.js';

/** A file in an image or archive, which is never written. Hard links are one object under several names. */
export interface TreeNode {
  readonly attributes: Attributes;
  /** Short only at the end of the file. Throws EIO where the medium is damaged. */
  read(position: number, target: Uint8Array): number;
  /** A directory's files, without "." and "..", and free of loops. An archive's names may pass 14 bytes. */
  children(): ReadonlyMap<ByteString, TreeNode>;
}

/**
 * Lays each directory over those before it. A name then stands for one file, or for several directories to be
 * merged in their turn, the top one last: anything but a directory hides all that is under it.
 */
export function mergeChildren<Node extends TreeNode>(
  directories: readonly { children(): ReadonlyMap<ByteString, Node> }[],
  merges: (node: Node) => boolean = ({ attributes }) => isDirectory(attributes.mode),
): Map<ByteString, Node[]> {
  const merged = new Map<ByteString, Node[]>();
  for (const directory of directories) {
    for (const [name, node] of directory.children()) {
      const below = merged.get(name);
      if (below && merges(node) && merges(below[0])) below.push(node);
      else merged.set(name, [node]);
    }
  }
  return merged;
}
