import { Exception, Segment } from '../api.js';
import { type Core, fault } from '../core.js';
import { decode } from '../decoder.js';
import type { Mnemonic } from '../instruction-table.js';
import { type Handler, type Instruction, Repeat } from '../instruction.js';
import { arithmetic } from './arithmetic.js';
import { conditionalJumps, control } from './control.js';
import { decimal } from './decimal.js';
import { moves } from './moves.js';
import { shifts } from './shifts.js';
import { shortcutFor } from './shortcuts.js';
import { repeated, strings } from './strings.js';
import { escapeHandler, system } from './system.js';

const handlers: Record<Exclude<Mnemonic, 'jcc' | 'esc'>, Handler> = {
  ...arithmetic,
  ...decimal,
  ...shifts,
  ...moves,
  ...control,
  ...strings,
  ...system,
};

function handlerFor(instruction: Instruction): Handler {
  const { mnemonic } = instruction;
  if (mnemonic === 'jcc') return conditionalJumps[(instruction.opcode >> 1) & 7];
  if (mnemonic === 'esc') return escapeHandler(instruction);
  if (instruction.repeat !== Repeat.No && mnemonic in strings) return repeated;
  return shortcutFor(instruction) ?? handlers[mnemonic];
}

/** Anything may write to mutable code, unseen, so its bytes are compared each time that they run. */
function checkingBytes(core: Core, { offset, length }: Instruction, execute: Handler): Handler {
  const bytes: number[] = [];
  for (let at = 0; at < length; at++) bytes.push(core.memory[core.base(Segment.CS) + offset + at]);
  return (running, instruction) => {
    const { memory } = running;
    const address = running.base(Segment.CS) + offset;
    let same = offset + length <= running.size(Segment.CS);
    for (let at = 0; same && at < length; at++) same = memory[address + at] === bytes[at];
    if (same) return execute(running, instruction);
    // In place, as others link to it.
    Object.assign(instruction, prepare(running, offset));
    return instruction.execute(running, instruction);
  };
}

function prepare(core: Core, offset: number): Instruction {
  const instruction = decode(core.memory, core.base(Segment.CS), offset, core.size(Segment.CS));
  const { mutable } = core.code!;
  if (mutable && instruction.mnemonic === 'overrun') fault(Exception.Protection);
  const execute = handlerFor(instruction);
  instruction.execute = mutable ? checkingBytes(core, instruction, execute) : execute;
  return instruction;
}

/** The instruction at `offset` of the running code segment, ready to run. */
export function fetch(core: Core, offset: number): Instruction {
  const code = core.code ?? fault(Exception.Protection);
  let instruction = code.find(offset);
  if (instruction === undefined) {
    instruction = prepare(core, offset);
    code.keep(instruction);
  }
  return instruction;
}
