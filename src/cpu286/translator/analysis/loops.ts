import type { Loop, Node } from './graph.js';

const VISITED = -2;

/** Reverse postorder, in which each node's last successor comes straight after it where it can. */
function orderNodes(root: Node): Node[] {
  const finished: Node[] = [];
  const path = [root];
  const nextSuccessor = [0];
  root.order = VISITED;
  while (path.length > 0) {
    const top = path.length - 1;
    const { successors } = path[top];
    if (nextSuccessor[top] === successors.length) {
      finished.push(path.pop()!);
      nextSuccessor.pop();
      continue;
    }
    const successor = successors[nextSuccessor[top]++];
    if (successor.order === VISITED) continue;
    successor.order = VISITED;
    path.push(successor);
    nextSuccessor.push(0);
  }
  finished.reverse().forEach((node, order) => (node.order = order));
  return finished;
}

/** What lies between `header` and a jump back to it. Undefined if there is a way in that misses the header. */
function cycleThrough(header: Node, latch: Node): Set<Node> | undefined {
  const members = new Set([header, latch]);
  for (const member of members) {
    if (member === header) continue;
    for (const predecessor of member.predecessors) {
      if (predecessor.order < header.order) return undefined;
      members.add(predecessor);
    }
  }
  return members;
}

/**
 * Orders a region's nodes and nests them into loops. A jump back that makes no proper loop is left to go
 * through the region's entries. `isIrreducible` says whether there is one.
 */
export function findLoops(root: Node): { ordered: Node[]; isIrreducible: boolean } {
  const ordered = orderNodes(root);
  // What follows a copy that never returns cannot be reached, and must not count as a way in to anything.
  for (const node of ordered) {
    if (node.predecessors.length > 1 || node === root)
      node.predecessors = node.predecessors.filter(({ order }) => order >= 0);
  }
  let isIrreducible = false;
  // Inner loops first.
  for (let order = ordered.length - 1; order >= 0; order--) {
    const header = ordered[order];
    let members: Set<Node> | undefined;
    for (const latch of header.predecessors) {
      if (latch.order < order) continue;
      const cycle = cycleThrough(header, latch);
      if (cycle === undefined) isIrreducible = true;
      else if (members === undefined) members = cycle;
      else for (const member of cycle) members.add(member);
      header.isEntry = true;
    }
    if (members !== undefined) nest({ header, nodes: [...members], parent: undefined });
  }
  return { ordered, isIrreducible };
}

function nest(loop: Loop): void {
  for (const node of loop.nodes) {
    let outermost = (node.loop ??= loop);
    while (outermost.parent !== undefined) outermost = outermost.parent;
    if (outermost !== loop) outermost.parent = loop;
  }
}
