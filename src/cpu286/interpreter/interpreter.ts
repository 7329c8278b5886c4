// The reference interpreter: it defines what every instruction does, and is the only tier that raises faults.
// fetch.ts decodes an instruction once, gives it a handler and keeps it in the segment's CodeCache. The handlers are
// in the other files, by subject, with quicker ones for the commonest forms in shortcuts.ts.

import { Exception, Segment, Stop } from '../api.js';
import { type Core, Fault } from '../core.js';
import { type Instruction, OperandKind } from '../instruction.js';
import { StateIndex } from '../layout.js';
import { fetch } from './fetch.js';

/**
 * Runs from `core.ip` until it has spent `allowance` or the core is interrupted.
 * Takes what it spent from the budget, and returns that.
 */
export function interpret(core: Core, allowance: number): number {
  let left = allowance;
  let ip = core.ip;
  try {
    let instruction = fetch(core, ip);
    for (;;) {
      const target = instruction.execute(core, instruction);
      left--;
      if (target === undefined) {
        ip = instruction.next;
        if (left <= 0) break;
        instruction = instruction.following ?? link(core, instruction);
      } else {
        ip = target;
        left -= core.extraCost;
        core.extraCost = 0;
        if (left <= 0 || core.interrupted) break;
        instruction = fetch(core, ip);
      }
    }
  } catch (thrown) {
    if (!(thrown instanceof Fault)) throw thrown;
    core.halt(Stop.Fault, thrown.exception);
  }
  core.ip = ip;
  core.state[StateIndex.Budget] -= allowance - left;
  return allowance - left;
}

function link(core: Core, instruction: Instruction): Instruction {
  return (instruction.following = fetch(core, instruction.next));
}

/** One instruction under the trap flag. No trap follows a load of SS, so that SP can be loaded with it. */
export function stepWithTrap(core: Core): void {
  const { code, ip } = core;
  interpret(core, 1);
  if (core.stop !== undefined) return;
  const { mnemonic, first } = code!.find(ip)!;
  if (mnemonic === 'push' || first !== OperandKind.Segment + Segment.SS)
    core.halt(Stop.Fault, Exception.SingleStep);
}
