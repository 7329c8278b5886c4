import { entersLoopInMiddle, type Loop, type Node } from './graph.js';

const VISITED = -2;

interface Walk {
  /** Reverse postorder, in which each node's last successor comes straight after it where it can. */
  readonly ordered: Node[];
  /** By order: how many nodes were first reached through that one. They come straight after it. */
  readonly descendants: number[];
}

function walkDepthFirst(root: Node): Walk {
  const finished: Node[] = [];
  const descendants: number[] = [];
  const finishedBefore = [0];
  const path = [root];
  const nextSuccessor = [0];
  root.order = VISITED;
  while (path.length > 0) {
    const top = path.length - 1;
    const { successors } = path[top];
    if (nextSuccessor[top] === successors.length) {
      descendants.push(finished.length - finishedBefore.pop()!);
      finished.push(path.pop()!);
      nextSuccessor.pop();
      continue;
    }
    const successor = successors[nextSuccessor[top]++];
    if (successor.order === VISITED) continue;
    successor.order = VISITED;
    path.push(successor);
    nextSuccessor.push(0);
    finishedBefore.push(finished.length);
  }
  finished.reverse().forEach((node, order) => (node.order = order));
  return { ordered: finished, descendants: descendants.reverse() };
}

/** What lies between `header` and the jumps back to it, among its descendants. Undefined if there is no such jump. */
function loopAt(header: Node, descendants: number): Loop | undefined {
  const latches = header.predecessors.filter(({ order }) => order >= header.order);
  if (latches.length === 0) return undefined;
  const members = new Set([header, ...latches]);
  for (const member of members) {
    if (member === header) continue;
    for (const predecessor of member.predecessors) {
      const distance = predecessor.order - header.order;
      if (distance > 0 && distance <= descendants) members.add(predecessor);
      else if (distance !== 0) member.isEntry = true;
    }
  }
  return { header, nodes: [...members], parent: undefined };
}

/**
 * Orders a region's nodes and nests them into loops, so that every jump back is to the header of a loop that it is
 * in. A jump into the middle of a loop is left to go through the region's entries, as it is usually taken less
 * often than any within. `isIrreducible` says whether there is one.
 */
export function findLoops(root: Node): { ordered: Node[]; isIrreducible: boolean } {
  const { ordered, descendants } = walkDepthFirst(root);
  // What follows a copy that never returns cannot be reached, and must not count as a way in to anything.
  const joins = ordered.filter((node) => node.predecessors.length > 1 || node === root);
  for (const node of joins) node.predecessors = node.predecessors.filter(({ order }) => order >= 0);
  // Inner loops first.
  for (const header of joins.toReversed()) {
    const loop = loopAt(header, descendants[header.order]);
    if (loop === undefined) continue;
    header.isEntry = true;
    nest(loop);
  }
  const isIrreducible = joins.some((node) =>
    node.predecessors.some((source) => entersLoopInMiddle(source, node)),
  );
  return { ordered, isIrreducible };
}

function nest(loop: Loop): void {
  for (const node of loop.nodes) {
    let outermost = (node.loop ??= loop);
    while (outermost.parent !== undefined) outermost = outermost.parent;
    if (outermost !== loop) outermost.parent = loop;
  }
}
