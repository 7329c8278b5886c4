import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { Exception } from '../../src/cpu286/api.js';
import { decode } from '../../src/cpu286/decoder.js';
import { describeNeeding } from '../support/needs.js';
import { readCases } from './moo.js';
import { ENGINES } from './process.js';
import { GENERAL, RealModeBoard } from './real-mode.js';

const folder = process.env.XRUN_CPU_VECTORS ?? '';
const PRIVILEGED = /^(6[C-F]|E[4-7C-F]|F4|FA|FB)$/;
/** Fills unused memory, so that the translator stops wherever a jump lands. */
const HLT = 0xf4;
const ALL_FLAGS = 0xffff;

/** The cases that user mode cannot run as real mode did. */
function exclusion(opcode, vector) {
  const { exception } = vector;
  if (PRIVILEGED.test(opcode)) return 'privileged (checked to fault instead)';
  if (opcode === 'CD' && exception.vector >= 0xf0 && exception.vector <= 0xfa) {
    return 'interrupts 0xf0 to 0xfa, which stand for 80287 instructions';
  }
  if (opcode === 'D8' && !exception && operandOffset(vector) > 0xfffc) {
    return 'escape operands that run off the segment, unnoticed as the board had no 80287';
  }
  return exception && !isSoundFrame(vector) ? 'captures that contradict themselves' : undefined;
}

function operandOffset({ bytes, initial: { registers } }) {
  const { base, index, displacement } = decode(bytes, 0, 0, bytes.length);
  return ((registers[GENERAL[base]] ?? 0) + (registers[GENERAL[index]] ?? 0) + displacement) & 0xffff;
}

/** An exception must push the CS that it came from, and the case must hold the vector that it goes through. */
function isSoundFrame({ initial, final, exception }) {
  const { ss, sp } = { ...initial.registers, ...final.registers };
  const pushedCs = final.ram.get(16 * ss + ((sp + 2) & 0xffff));
  const holdsVector = [0, 1, 2, 3].every((at) => initial.ram.has(4 * exception.vector + at));
  return holdsVector && (pushedCs === undefined || pushedCs === (initial.registers.cs & 0xff));
}

function definedFlags(metadata, opcode) {
  const [first, group] = opcode.split('.');
  const entry = metadata.opcodes[first];
  return (group === undefined ? entry : entry?.reg?.[group])?.['flags-mask'] ?? ALL_FLAGS;
}

function differences(board, { initial, final, exception }, after, flagsMask) {
  const found = [];
  const compare = (what, actual, expected, mask) => {
    if ((actual ^ expected) & mask)
      found.push(`${what} ${actual.toString(16)}, not ${expected.toString(16)}`);
  };
  // The top four flags cannot be set in real mode, whatever the initial state says.
  const unchanged = { ...initial.registers, flags: initial.registers.flags & 0x0fff };
  for (const [name, value] of Object.entries({ ...unchanged, ...final.registers })) {
    compare(name, after.registers[name], value, name === 'flags' ? flagsMask : 0xffff);
  }
  const { ss, sp } = after.registers;
  const pushedFlags = exception ? 16 * ss + ((sp + 4) & 0xffff) : NaN;
  for (const [address, value] of new Map([...initial.ram, ...final.ram])) {
    const mask = address === pushedFlags ? flagsMask : address === pushedFlags + 1 ? flagsMask >> 8 : 0xff;
    compare(`[${address.toString(16)}]`, board.ram[address], value, mask & 0xff);
    board.ram[address] = HLT;
  }
  compare('vector', after.vector ?? -1, exception?.vector ?? -1, -1);
  return found;
}

describeNeeding('XRUN_CPU_VECTORS', folder && existsSync(join(folder, 'metadata.json')))(
  'cases captured from a real 80286',
  () => {
    const metadata = JSON.parse(readFileSync(join(folder, 'metadata.json'), 'utf8'));
    const files = readdirSync(folder).filter((name) => /\.MOO(\.gz)?$/.test(name));

    describe.each(ENGINES)('%s', (engine) => {
      const board = new RealModeBoard(engine);
      const blank = new Uint8Array(board.ram.length).fill(HLT);
      const counts = new Map();
      const count = (outcome) => counts.set(outcome, (counts.get(outcome) ?? 0) + 1);

      it.each(files)('%s', (file) => {
        const opcode = file.replace(/\.MOO.*/, '');
        const flagsMask = definedFlags(metadata, opcode);
        const failures = [];
        board.ram.set(blank);
        for (const vector of readCases(join(folder, file))) {
          const rule = exclusion(opcode, vector);
          if (rule !== undefined) {
            count(`left out: ${rule}`);
            if (PRIVILEGED.test(opcode)) expect(board.run(vector.initial).vector).toBe(Exception.Protection);
            continue;
          }
          const found = differences(board, vector, board.run(vector.initial), flagsMask);
          count(
            found.length > 0
              ? 'FAILED'
              : flagsMask === ALL_FLAGS
                ? 'passed'
                : 'passed, undefined flags aside',
          );
          if (found.length > 0)
            failures.push(`${vector.name} (${vector.bytes.toString('hex')}): ${found.join('; ')}`);
        }
        expect(failures.slice(0, 5), `${failures.length} failures`).toEqual([]);
        if (!PRIVILEGED.test(opcode)) expect(Buffer.compare(board.ram, blank), 'a stray write').toBe(0);
      });

      afterAll(() => {
        const lines = [...counts].map(([outcome, total]) => `${String(total).padStart(9)} ${outcome}\n`);
        process.stderr.write(`80286 vectors, ${engine}:\n${lines.join('')}`);
      });
    });
  },
);
