import { Exception, Segment, Stop } from '../api.js';
import { type Core, Fault } from '../core.js';
import { type Instruction, Place } from '../instruction.js';
import { Slot } from '../layout.js';
import { fetch } from './fetch.js';

/** Is told where each jump arrives, and says whether the interpreter should stop there. */
export interface JumpWatcher {
  takesOver(target: Instruction, jump: Instruction): boolean;
}

/** Runs from `core.ip` until the budget is spent, the core is interrupted or `watcher` takes over. */
export function interpret(core: Core, watcher: JumpWatcher | undefined): void {
  let budget = core.state[Slot.Budget];
  let ip = core.ip;
  try {
    let instruction = fetch(core, ip);
    for (;;) {
      const target = instruction.execute(core, instruction);
      budget--;
      if (target === undefined) {
        ip = instruction.next;
        if (budget <= 0) break;
        instruction = instruction.following ?? link(core, instruction);
      } else {
        ip = target;
        budget -= core.surcharge;
        core.surcharge = 0;
        if (budget <= 0 || core.interrupted) break;
        const jump = instruction;
        instruction = fetch(core, ip);
        if (watcher !== undefined && watcher.takesOver(instruction, jump)) break;
      }
    }
  } catch (thrown) {
    if (!(thrown instanceof Fault)) throw thrown;
    core.halt(Stop.Fault, thrown.exception);
  }
  core.ip = ip;
  core.state[Slot.Budget] = budget;
}

function link(core: Core, instruction: Instruction): Instruction {
  return (instruction.following = fetch(core, instruction.next));
}

/** Runs one instruction, whatever the budget, and charges for it. */
export function step(core: Core): void {
  const { state } = core;
  const budget = state[Slot.Budget];
  state[Slot.Budget] = 1;
  interpret(core, undefined);
  state[Slot.Budget] += budget - 1;
}

/** One instruction under the trap flag. No trap follows a load of SS, so that SP can be loaded with it. */
export function stepWithTrap(core: Core): void {
  const { code, ip } = core;
  step(core);
  if (core.stop !== undefined) return;
  const { mnemonic, first } = code!.find(ip)!;
  if (mnemonic === 'push' || first !== Place.Segment + Segment.SS)
    core.halt(Stop.Fault, Exception.SingleStep);
}
