import type { ByteString } from '../base/bytes.js';
import type { Attributes } from '../vfs/inode.js';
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
    const stacks = new Map<ByteString, MediaNode[]>();
    for (const layer of this.layers) {
      for (const [name, child] of layer.children()) {
        const stack = stacks.get(name);
        if (stack) stack.push(child);
        else stacks.set(name, [child]);
      }
    }
    return (this.merged = new Map(Array.from(stacks, ([name, stack]) => [name, mergeLayers(stack)])));
  }
}

/** Later over earlier: directories combine, and anything else hides all that is under it. */
export function mergeLayers(layers: readonly MediaNode[]): MediaNode {
  const lastFile = layers.findLastIndex((layer) => !(layer instanceof DirectoryNode));
  const directories = layers.slice(lastFile + 1) as DirectoryNode[];
  return directories.length > 1 ? new MergedDirectory(directories) : layers.at(-1)!;
}

export function findNode(root: MediaNode, path: readonly ByteString[]): MediaNode | undefined {
  let node: MediaNode | undefined = root;
  for (const name of path) node = node?.children().get(name);
  return node;
}
