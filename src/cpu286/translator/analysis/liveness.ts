import { Register } from '../../api.js';
import { type Instruction, NO_REGISTER, OperandKind } from '../../instruction.js';
import { Flow, type Node, writesFirstOperand } from './graph.js';

// Finds what use the registers and the flags have at each instruction. Every exit must leave them all exact, so
// a value that the program will never read still has to be somewhere until it is replaced. But it need not take
// up one of the host's few registers, and if no exit comes before it is replaced, it need not be anywhere.

/** Beside the bits of the eight registers. */
export const FLAGS = 1 << 8;
const EVERYTHING = 2 * FLAGS - 1;

const AX = 1 << Register.AX;
const CX = 1 << Register.CX;
const DX = 1 << Register.DX;
const BX = 1 << Register.BX;
const STACK = (1 << Register.SP) | (1 << Register.BP);
const STRING = AX | CX | (1 << Register.SI) | (1 << Register.DI);

interface Effect {
  /** What it reads, and may change, besides its operands. Only one that `isSafe` need have all that it reads. */
  readonly reads: number;
  readonly changes: number;
  /** What is sure to get a value that owes nothing to the old one. */
  readonly replaces: number;
  /** It makes no check, unless for a memory operand or the stack. */
  readonly isSafe: boolean;
}

const effect = (reads: number, changes: number, replaces: number, isSafe: boolean): Effect => ({
  reads,
  changes,
  replaces,
  isSafe,
});
const each = (names: string, shared: Effect): [string, Effect][] =>
  names.split(' ').map((name) => [name, shared]);
const OTHER = effect(0, 0, 0, false);
const EFFECTS = new Map([
  ...each('mov lea xchg not nop push pop jmp call', effect(0, 0, 0, true)),
  ...each('add sub cmp and or xor test neg', effect(0, FLAGS, FLAGS, true)),
  ...each('inc dec shl shr sar rol ror', effect(0, FLAGS, 0, true)),
  ...each('adc sbb rcl rcr jcc', effect(FLAGS, 0, 0, true)),
  ...each('mul imul', effect(AX, AX | DX | FLAGS, FLAGS, true)),
  ...each('div idiv', effect(AX | DX, AX | DX, 0, false)),
  ...each('cbw', effect(AX, AX, 0, true)),
  ...each('cwd', effect(AX, DX, DX, true)),
  ...each('loop jcxz', effect(CX, CX, 0, true)),
  ...each('loope loopne', effect(CX | FLAGS, CX, 0, true)),
  ...each('movs stos lods cmps scas', effect(STRING, STRING, 0, false)),
  ...each('pushf lahf', effect(FLAGS, 0, 0, false)),
  ...each('xlat', effect(AX | BX, AX, 0, false)),
]);

const bitOf = (operand: number, size: number): number =>
  operand >= OperandKind.Memory ? 0 : 1 << (size === 1 ? operand & 3 : operand);

function replacedBy(instruction: Instruction): number {
  const { mnemonic, first, second, size, immediate } = instruction;
  const isShift = mnemonic === 'shl' || mnemonic === 'shr' || mnemonic === 'sar';
  if (isShift) return second === OperandKind.Immediate && (immediate & 31) !== 0 ? FLAGS : 0;
  const loads = mnemonic === 'mov' || mnemonic === 'lea' || mnemonic === 'pop';
  const clears = first === second && (mnemonic === 'xor' || mnemonic === 'sub');
  return size === 2 && (loads || clears) ? bitOf(first, size) & ~STACK : 0;
}

/** The registers that it may change. */
export function changedBy(instruction: Instruction): number {
  const { mnemonic, first, second, size } = instruction;
  const named =
    (writesFirstOperand(instruction) ? bitOf(first, size) : 0) |
    (mnemonic === 'xchg' ? bitOf(second, size) : 0);
  return (named | (EFFECTS.get(mnemonic) ?? OTHER).changes) & ~FLAGS;
}

/** The registers that it reads, and the flags. */
export function readBy(instruction: Instruction): number {
  const { mnemonic, first, second, size, base, index } = instruction;
  const address = (base === NO_REGISTER ? 0 : 1 << base) | (index === NO_REGISTER ? 0 : 1 << index);
  // A load of half a register passes the other half on, but that is seldom wanted.
  const isLoad = mnemonic === 'mov' || mnemonic === 'lea' || mnemonic === 'pop';
  const operands = (isLoad ? 0 : bitOf(first, size)) | bitOf(second, size);
  const clears = first === second && (mnemonic === 'xor' || mnemonic === 'sub');
  return address | (clears ? 0 : operands) | (EFFECTS.get(mnemonic) ?? OTHER).reads;
}

/**
 * Sets each node's `willRead`, which is only a guide, and its `isNeeded`, which is sure to have all that may be
 * read or that an exit may have to save. `hasCheck` is asked of an instruction that is otherwise safe.
 */
export function findLiveness(ordered: readonly Node[], hasCheck: (node: Node) => boolean): void {
  const reads: number[] = [];
  const overwrites: number[] = [];
  let hasLoops = false;
  for (let order = ordered.length - 1; order >= 0; order--) {
    const node = ordered[order];
    const { instruction, flow } = node;
    const { mnemonic, first, size } = instruction;
    const { replaces, changes, isSafe } = EFFECTS.get(mnemonic) ?? OTHER;
    const replaced = replaces | replacedBy(instruction);
    const goesOn = flow === Flow.FallThrough || flow === Flow.Jump || flow === Flow.InlinedCall;
    const staysInside =
      goesOn || flow === Flow.JumpTable || (flow === Flow.Indirect && node.successors.length > 0);
    let needed = 0;
    let willRead = 0;
    for (const next of node.successors) {
      // The budget is checked on a backward jump.
      needed |= next.order <= order ? EVERYTHING : next.isNeeded;
      hasLoops ||= next.order <= order;
      willRead |= next.willRead;
    }
    reads[order] = flow === Flow.SideExit ? 0 : readBy(instruction);
    overwrites[order] = !staysInside
      ? EVERYTHING
      : replaced | (changes & FLAGS) | (mnemonic === 'mov' ? bitOf(first, size) : 0);
    node.willRead = reads[order] | (willRead & ~overwrites[order]);
    const mayExit = !goesOn || !isSafe || hasCheck(node);
    node.isNeeded = mayExit ? EVERYTHING : reads[order] | (needed & ~replaced) | STACK;
  }
  // Once more, for what is read on a loop's next turn.
  for (let order = ordered.length - 1; hasLoops && order >= 0; order--) {
    const node = ordered[order];
    for (const next of node.successors) node.willRead |= next.willRead & ~overwrites[order];
  }
}
