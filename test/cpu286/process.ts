// A small protected-mode process, for tests that run machine code directly.
import { Register, Segment, Stop } from '../../src/cpu286/api.js';
import { Machine286 } from '../../src/cpu286/machine.js';

const TUNINGS = {
  'reference interpreter': 'reference',
  'fast interpreter': {
    interpretedInstructions: Infinity,
    shortestOutlook: Infinity,
    hotArrivals: 1,
  },
  translator: undefined,
  'translator of hot code': { interpretedInstructions: 0, shortestOutlook: 0, hotArrivals: 300 },
};
export const ENGINES = ['reference interpreter', 'fast interpreter', 'translator'];

/** A machine that is held to one way of running code. */
export function machineOf(engine, { blocks = 17, exactBudget = true } = {}) {
  return new Machine286({ engine: 'translator', blocks, exactBudget }, TUNINGS[engine]);
}
export const CODE = 0x3f;
export const DATA = 0x47;
export const FAR_CODE = 0x4f;
export const READ_ONLY = 0x57;
export const FAR_DATA = 0x5f;
export const ABSENT = 0x67;
export const DATA_ALIAS = 0x6f;

/** Bytes from hexadecimal, in which spaces mean nothing. */
export const bytes = (text) => Uint8Array.from(Buffer.from(text.replaceAll(' ', ''), 'hex'));

/**
 * Starts `code` with a stack at the top of its data segment. If `impure`, the code is the start of that segment.
 * FAR_DATA and READ_ONLY are two views of one more block, of 256 bytes. DATA_ALIAS is the same memory as DATA.
 */
export function startProcess(
  machine,
  code,
  { farCode = bytes('cb'), dataSize = 0x1000, impure = false } = {},
) {
  const cpu = machine.createCpu();
  const data = machine.allocate();
  const farData = machine.allocate();
  for (const { base } of [data, farData]) machine.memory.fill(0, base, base + 0x10000);
  if (impure) machine.memory.set(code, data.base);
  const text = impure ? data : machine.shareText(code);
  const farText = machine.shareText(farCode);
  cpu.describe(CODE, { block: text, size: code.length, kind: 'code' });
  cpu.describe(DATA, { block: data, size: dataSize, kind: 'data' });
  cpu.describe(DATA_ALIAS, { block: data, size: dataSize - 0x10, kind: 'data' });
  cpu.describe(FAR_CODE, { block: farText, size: farCode.length, kind: 'code' });
  cpu.describe(READ_ONLY, { block: farData, size: 0x100, kind: 'read-only data' });
  cpu.describe(FAR_DATA, { block: farData, size: 0x100, kind: 'data' });
  cpu.loadSelector(Segment.CS, CODE);
  for (const segment of [Segment.DS, Segment.ES, Segment.SS]) cpu.loadSelector(segment, DATA);
  cpu.set(Register.SP, dataSize - 0x20);
  return {
    machine,
    cpu,
    block: data,
    data: machine.memory.subarray(data.base, data.base + dataSize),
    farData: machine.memory.subarray(farData.base, farData.base + 0x100),
    word: (offset) => machine.view.getUint16(data.base + offset, true),
    /** Says why it stopped, and where. */
    run: (budget = 1_000_000) => {
      const stop = cpu.run(budget);
      return stop === Stop.SliceOver ? { stop, ip: cpu.ip } : { stop, vector: cpu.vector, ip: cpu.ip };
    },
    end() {
      cpu.dispose();
      for (const block of new Set([data, farData, text])) machine.release(block);
      machine.release(farText);
    },
  };
}

export function processOf(engine, code, options) {
  return startProcess(machineOf(engine), bytes(code), options);
}
