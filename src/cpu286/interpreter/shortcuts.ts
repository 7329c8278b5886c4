import { Register } from '../api.js';
import { type Handler, type Instruction, OperandKind } from '../instruction.js';
import { StateIndex } from '../layout.js';

/** The commonest forms of the commonest word instructions, without the general handlers' choices. */
const forms = {
  moveRegister: ({ registers }, { first, second }) => {
    registers[first] = registers[second];
  },
  moveImmediate: ({ registers }, { first, immediate }) => {
    registers[first] = immediate;
  },
  load: (core, instruction) => {
    core.registers[instruction.first] = core.readWord(instruction.segment, core.offsetOf(instruction));
  },
  store: (core, instruction) => {
    core.writeWord(instruction.segment, core.offsetOf(instruction), core.registers[instruction.second]);
  },
  pushRegister: (core, { first }) => core.push(core.registers[first]),
  pushMemory: (core, instruction) =>
    core.push(core.readWord(instruction.segment, core.offsetOf(instruction))),
  popRegister: (core, { first }) => {
    const value = core.peek(0);
    core.registers[Register.SP] += 2;
    core.registers[first] = value;
  },
  addImmediate: ({ registers, state }, { first, immediate }) => {
    const value = registers[first];
    registers[first] = state[StateIndex.FlagResult] = value + immediate;
    state[StateIndex.FlagOperands] = value ^ immediate;
  },
  jump: (core, { immediate }) => core.target(immediate),
} satisfies Record<string, Handler>;

export function shortcutFor({ mnemonic, size, first, second }: Instruction): Handler | undefined {
  if (size !== 2) return undefined;
  const inRegister = first < OperandKind.Memory;
  switch (mnemonic) {
    case 'mov':
      if (first === OperandKind.Memory) return second < OperandKind.Memory ? forms.store : undefined;
      if (!inRegister || second >= OperandKind.Segment) return undefined;
      return second === OperandKind.Memory
        ? forms.load
        : second === OperandKind.Immediate
          ? forms.moveImmediate
          : forms.moveRegister;
    case 'push':
      return inRegister ? forms.pushRegister : first === OperandKind.Memory ? forms.pushMemory : undefined;
    case 'pop':
      return inRegister ? forms.popRegister : undefined;
    case 'add':
      return inRegister && second === OperandKind.Immediate ? forms.addImmediate : undefined;
    case 'jmp':
      return first === OperandKind.Immediate ? forms.jump : undefined;
    default:
      return undefined;
  }
}
