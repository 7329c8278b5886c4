import type { ByteString } from '../base/bytes.js';
import { DirectoryNode, type MediaNode } from './nodes.js';

export interface Found {
  /** From the root, with no leading slash. */
  readonly path: ByteString;
  readonly node: MediaNode;
  /** The name under which the walk first met this same file. */
  readonly linkOf?: ByteString;
}

/** Everything below a directory, by name, each directory before its files. */
export function walk(root: MediaNode): Found[] {
  const found: Found[] = [];
  const firstNames = new Map<MediaNode, ByteString>();
  const visit = (directory: MediaNode, prefix: ByteString): void => {
    for (const [name, node] of [...directory.children()].sort(([a], [b]) => (a < b ? -1 : 1))) {
      const path = prefix + name;
      const linkOf = firstNames.get(node);
      found.push({ path, node, linkOf });
      if (node instanceof DirectoryNode) visit(node, `${path}/`);
      else if (linkOf === undefined) firstNames.set(node, path);
    }
  };
  visit(root, '');
  return found;
}
