import type { ByteString } from '../base/bytes.js';
import type { Attributes } from '../vfs/inode.js';
import { mergeChildren } from '../vfs/tree.js';
import { DirectoryNode, directoryShape, type MediaNode } from './nodes.js';

class MergedDirectory extends DirectoryNode {
  readonly implied = false;
  private merged: Map<ByteString, MediaNode> | undefined;

  constructor(private readonly layers: readonly DirectoryNode[]) {
    super();
  }

  get attributes(): Attributes {
    const { attributes } = this.layers.findLast((layer) => !layer.implied) ?? this.layers.at(-1)!;
    return { ...attributes, ...directoryShape(this.children()) };
  }

  children(): ReadonlyMap<ByteString, MediaNode> {
    if (this.merged) return this.merged;
    // By class, as asking an archive's directory for its attributes would count all its children.
    const stacks = mergeChildren(this.layers, (node) => node instanceof DirectoryNode);
    return (this.merged = new Map(Array.from(stacks, ([name, stack]) => [name, mergeLayers(stack)])));
  }
}

/** One file, or directories that combine, the top one last. */
export function mergeLayers(layers: readonly MediaNode[]): MediaNode {
  return layers.length > 1 ? new MergedDirectory(layers as DirectoryNode[]) : layers[0];
}

export function findNode(root: MediaNode, path: readonly ByteString[]): MediaNode | undefined {
  let node: MediaNode | undefined = root;
  for (const name of path) node = node?.children().get(name);
  return node;
}
