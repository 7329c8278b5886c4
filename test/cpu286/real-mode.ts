// Runs one real-mode test vector on the protected-mode processor.
import { Exception, Register, Segment, Stop } from '../../src/cpu286/api.js';
import { CodeCache } from '../../src/cpu286/code-cache.js';
import { LocalDescriptorTable } from '../../src/cpu286/descriptor-table.js';
import { Flag } from '../../src/cpu286/flags.js';
import { machineOf } from './process.js';

const BLOCKS = 17;
export const GENERAL = ['ax', 'cx', 'dx', 'bx', 'sp', 'bp', 'si', 'di'];
const SEGMENTS = ['es', 'cs', 'ss', 'ds'];

/** Every selector is a writable 64 KiB at sixteen times its value. */
class RealModeTable extends LocalDescriptorTable {
  privilege = 0;
  writableFlags = Flag.Trap | Flag.Interrupt | Flag.Direction;
  codes = new Map();

  constructor(readonly origin) {
    super();
  }

  resolve(segment, selector) {
    if (segment === Segment.CS && !this.codes.has(selector)) this.codes.set(selector, new CodeCache(false));
    return {
      base: this.origin + 16 * selector,
      readSize: 0x10000,
      writeSize: 0x10000,
      code: this.codes.get(selector),
    };
  }
}

export class RealModeBoard {
  constructor(engine) {
    this.machine = machineOf(engine, { blocks: BLOCKS });
    this.origin = this.machine.allocate().base;
    this.ram = this.machine.memory.subarray(this.origin);
    this.view = new DataView(this.ram.buffer, this.origin);
  }

  /** Runs one instruction. Returns the registers as they are after the HLT that follows it. */
  run({ registers, ram }) {
    for (const [address, value] of ram) this.ram[address] = value;
    const cpu = this.machine.createCpu(new RealModeTable(this.origin));
    GENERAL.forEach((name, register) => cpu.set(register, registers[name]));
    SEGMENTS.forEach((name, segment) => cpu.loadSelector(segment, registers[name]));
    cpu.ip = registers.ip;
    cpu.flags = registers.flags;
    let vector;
    if (cpu.run(1) !== Stop.SliceOver) {
      // Real mode has no stack fault of its own.
      const isStackFault = cpu.vector === Exception.Stack && cpu.ip === registers.ip;
      vector = isStackFault ? Exception.Protection : cpu.vector;
      this.enterHandler(cpu, vector);
    }
    const after = { ip: (cpu.ip + 1) & 0xffff, flags: cpu.flags };
    GENERAL.forEach((name, register) => (after[name] = cpu.get(register)));
    SEGMENTS.forEach((name, segment) => (after[name] = cpu.selector(segment)));
    cpu.dispose();
    return { registers: after, vector };
  }

  enterHandler(cpu, vector) {
    for (const word of [cpu.flags, cpu.selector(Segment.CS), cpu.ip]) {
      cpu.set(Register.SP, cpu.get(Register.SP) - 2);
      this.view.setUint16(16 * cpu.selector(Segment.SS) + cpu.get(Register.SP), word, true);
    }
    cpu.flags &= ~(Flag.Trap | Flag.Interrupt);
    cpu.ip = this.view.getUint16(4 * vector, true);
    cpu.loadSelector(Segment.CS, this.view.getUint16(4 * vector + 2, true));
  }
}
