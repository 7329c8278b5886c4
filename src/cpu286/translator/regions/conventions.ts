import { Register, Segment } from '../../api.js';
import { OperandKind } from '../../instruction.js';
import { isInFrame, type Loop, runsOtherCode, writesFirstOperand } from '../analysis/graph.js';
import { changedBy, FLAGS, readBy } from '../analysis/liveness.js';
import { bit, Cached } from '../emit/dataflow.js';
import { NO_VARIABLES, type Variable } from '../emit/variables.js';
import type { RegionEmitter } from './region-emitter.js';

/** What every edge to the top of a loop must have in locals, and may leave dirty. */
export interface Convention {
  readonly cached: number;
  readonly dirty: number;
  readonly hasFlags: boolean;
  readonly held: readonly Variable[];
}

const IN_MEMORY: Convention = { cached: 0, dirty: 0, hasFlags: false, held: NO_VARIABLES };
const MOST_CARRIED = 4;

/** The variables that a loop reads and then writes, so that each turn waits for the last. The most used first. */
function carriedBy(loop: Loop, e: RegionEmitter): Variable[] {
  const uses = new Map<Variable, { count: number; isReadFirst: boolean; isWritten: boolean }>();
  for (const node of loop.nodes.toSorted((one, other) => one.order - other.order)) {
    const { instruction, context } = node;
    const { first, second, mnemonic, size } = instruction;
    const hasOperand = first === OperandKind.Memory || second === OperandKind.Memory;
    if (!hasOperand || node.loop !== loop || mnemonic === 'lea' || mnemonic === 'esc') continue;
    const variable = e.variableOf(node, size);
    if (variable === undefined || (context !== loop.header.context && isInFrame(instruction))) continue;
    const writes = first === OperandKind.Memory && writesFirstOperand(instruction);
    const use = uses.get(variable) ?? {
      count: 0,
      isReadFirst: !writes || mnemonic !== 'mov',
      isWritten: false,
    };
    use.count++;
    use.isWritten ||= writes;
    uses.set(variable, use);
  }
  return [...uses]
    .filter(([, { isReadFirst, isWritten }]) => isReadFirst && isWritten)
    .sort(([, one], [, other]) => other.count - one.count)
    .map(([variable]) => variable)
    .filter(({ local }, at, all) => all.findIndex((other) => other.local === local) === at)
    .slice(0, MOST_CARRIED);
}

/** A loop that seldom calls keeps what it reads in locals. A guess serves, as each edge makes it true. */
export function conventionOf(loop: Loop, e: RegionEmitter): Convention {
  const { header, nodes } = loop;
  const { region, links } = e;
  let read = 0;
  let changed = 0;
  let moved = 0;
  let bases = 0;
  let calls = 0;
  let innerTurns = 0;
  for (const node of nodes) {
    const { instruction } = node;
    const { first, second, mnemonic, segment } = instruction;
    if (runsOtherCode(node) && node.successors.length > 0) calls += links.heatOf(node.successors[0]);
    if (mnemonic === 'esc') innerTurns = Infinity;
    if (node !== header && node.loop!.header === node) innerTurns += links.heatOf(node);
    if (node.sp !== header.sp) moved |= bit(Register.SP);
    if (node.bp !== header.bp) moved |= bit(Register.BP);
    read |= readBy(instruction);
    changed |= changedBy(instruction);
    const hasMemory = (first === OperandKind.Memory || second === OperandKind.Memory) && mnemonic !== 'lea';
    if (hasMemory && segment === Segment.DS && !region.isNear) bases = bit(Cached.SegmentBase + Segment.DS);
  }
  const turns = links.heatOf(header);
  if (2 * calls > turns) return IN_MEMORY;
  const kept = header.willRead & header.isNeeded;
  const dirty = (changed & kept) | moved | bit(Cached.Budget);
  return {
    cached: (read & header.willRead & ~FLAGS) | dirty | bases,
    dirty,
    hasFlags: (kept & FLAGS) !== 0,
    held: innerTurns > turns ? NO_VARIABLES : carriedBy(loop, e),
  };
}
