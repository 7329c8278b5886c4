import { type Descriptor, Exception, Register } from '../api.js';
import { type Core, fault } from '../core.js';
import { PRIVILEGE_BITS } from '../descriptor-table.js';
import { Flag, setFlag } from '../flags.js';
import { fpu } from '../../fpu/fpu.js';
import type { Handler, Instruction } from '../instruction.js';
import { State } from '../layout.js';

/** Present, privilege level 3 and accessed, with each kind's type. */
const ACCESS_RIGHTS = { code: 0xfb, data: 0xf3, 'read-only data': 0xf1 };
/** Protected mode with a coprocessor. The 80286 sets the bits that it does not use. */
const MACHINE_STATUS = 0xfff3;
/** No tables or tasks of a kernel exist here, so the registers that would find them are empty. */
const NULL_SELECTOR = 0;
const EMPTY_TABLE_REGISTER = [0, 0, 0, 0, 0, 0xff];

/** FNCLEX. */
const CLEAR_EXCEPTIONS = [0xdb, 0xe2] as const;

function inspect(core: Core, instruction: Instruction, operand: number): Descriptor | undefined {
  return core.table.descriptor(core.read(instruction, operand));
}

function loadFromDescriptor(core: Core, instruction: Instruction, field: (from: Descriptor) => number): void {
  const descriptor = inspect(core, instruction, instruction.second);
  if (descriptor !== undefined) core.registers[instruction.first] = field(descriptor);
  setFlag(core.state, Flag.Zero, descriptor !== undefined);
}

const storeNullSelector: Handler = (core, instruction) =>
  core.store(core.destination(instruction), 2, NULL_SELECTOR);

const storeTableRegister: Handler = (core, instruction) => {
  const address = core.writable(instruction.segment, core.offsetOf(instruction), EMPTY_TABLE_REGISTER.length);
  core.memory.set(EMPTY_TABLE_REGISTER, address);
};

const forbidden: Handler = () => fault(Exception.Protection);

function wait({ view }: Core): void {
  if (!fpu.errorPending(view, State.FloatingPoint)) return;
  // As a kernel's handler would, or a program that survives the signal would fault here for ever.
  fpu.decode(...CLEAR_EXCEPTIONS)!.execute(view, State.FloatingPoint, 0);
  fault(Exception.FloatingPoint);
}

export function escapeHandler({ opcode, modrm, emulated }: Instruction): Handler {
  const escape = fpu.decode(opcode, modrm);
  if (escape === undefined) return system.invalid;
  const { operandSize, writesOperand, storesStatusInAx } = escape;
  const waits = escape.waits || emulated;
  return (core, instruction) => {
    if (waits) wait(core);
    if (storesStatusInAx) {
      core.registers[Register.AX] = fpu.statusWord(core.view, State.FloatingPoint);
      return;
    }
    const { segment } = instruction;
    const offset = core.offsetOf(instruction);
    let operand = 0;
    if (writesOperand) operand = core.writable(segment, offset, operandSize);
    else if (operandSize > 0) operand = core.readable(segment, offset, operandSize);
    core.accelerator.execute(escape, operand);
  };
}

export const system = {
  wait,
  arpl(core, instruction) {
    const address = core.destination(instruction);
    const selector = core.load(address, 2);
    const wanted = core.registers[instruction.second] & PRIVILEGE_BITS;
    const raises = (selector & PRIVILEGE_BITS) < wanted;
    if (raises) core.store(address, 2, (selector & ~PRIVILEGE_BITS) | wanted);
    setFlag(core.state, Flag.Zero, raises);
  },
  lar: (core, instruction) => loadFromDescriptor(core, instruction, ({ kind }) => ACCESS_RIGHTS[kind] << 8),
  lsl: (core, instruction) => loadFromDescriptor(core, instruction, ({ size }) => Math.max(size - 1, 0)),
  verr: (core, instruction) =>
    setFlag(core.state, Flag.Zero, inspect(core, instruction, instruction.first) !== undefined),
  verw: (core, instruction) =>
    setFlag(core.state, Flag.Zero, inspect(core, instruction, instruction.first)?.kind === 'data'),
  smsw: (core, instruction) => core.store(core.destination(instruction), 2, MACHINE_STATUS),
  sldt: storeNullSelector,
  str: storeNullSelector,
  sgdt: storeTableRegister,
  sidt: storeTableRegister,
  in: forbidden,
  out: forbidden,
  ins: forbidden,
  outs: forbidden,
  hlt: forbidden,
  cli: forbidden,
  sti: forbidden,
  lldt: forbidden,
  ltr: forbidden,
  lgdt: forbidden,
  lidt: forbidden,
  lmsw: forbidden,
  clts: forbidden,
  loadall: forbidden,
  overrun: forbidden,
  invalid: (): never => fault(Exception.InvalidOpcode),
} satisfies Record<string, Handler>;
