import type { CommandModule } from 'yargs';
import { hex, printable } from '../../base/bytes.js';
import { InputError } from '../../base/input-error.js';
import { disassemble } from '../../cpu286/disassemble.js';
import { openDiskFile } from '../../platform/node/disk.js';
import { cpuName, is16BitIntel, readHeader } from '../../loader/header.js';
import { loadProgram, looksLikeProgram } from '../../loader/load.js';
import { NotRunnable, foreign } from '../../loader/not-runnable.js';
import { readSegments } from '../../loader/segments.js';
import { readSymbols, symbolKind } from '../../loader/symbols.js';
import { printLines } from './output.js';
import { address } from './program-info.js';

interface Options {
  file: string;
  symbol: string | undefined;
}

interface Code {
  readonly selector: number;
  readonly bytes: Uint8Array;
  /** Names by offset. */
  readonly labels: ReadonlyMap<number, string[]>;
}

const BYTES_WIDTH = 16;
/** A program that fills a 286's memory, with room for its symbols. */
const MAX_FILE_SIZE = 32 * 1024 * 1024;
const NEAR_TARGET = /^(?:call|j\w+|loop\w*)(?: short| near)? 0x([\da-f]+)$/;
const FAR_TARGET = /^(?:call|jmp)(?: far)? 0x([\da-f]+):0x([\da-f]+)$/;

/** Kernels and failed links are taken too: they cannot run, but their code can be read. */
function readCode(file: Uint8Array): Code[] {
  if (!looksLikeProgram(file)) loadProgram(file);
  const header = readHeader(file);
  if (!is16BitIntel(header.cpu))
    throw foreign(`for the ${cpuName(header.cpu)}`, 'only 8086 and 286 code is known');
  const segments = readSegments(file, header);
  const texts = segments.filter(({ kind }) => kind === 'text');
  const impure = texts.length === 0;
  const symbols = readSymbols(file, header).filter((symbol) => impure || symbolKind(symbol) === 'text');
  return (impure ? segments.slice(0, 1) : texts).map((segment) => {
    const selector = impure ? header.entrySelector : segment.selector;
    const labels = new Map(selector === header.entrySelector ? [[header.entryOffset, ['(entry)']]] : []);
    for (const symbol of symbols) {
      if (symbol.selector !== selector && symbol.selector !== segment.selector) continue;
      labels.set(symbol.value, [printable(symbol.name), ...(labels.get(symbol.value) ?? [])]);
    }
    return { selector, bytes: segment.contents, labels };
  });
}

function targetName(text: string, from: Code, all: readonly Code[]): string | undefined {
  const [, near] = NEAR_TARGET.exec(text) ?? [];
  if (near) return from.labels.get(parseInt(near, 16))?.[0];
  const [, selector, offset] = FAR_TARGET.exec(text) ?? [];
  return all.find((code) => code.selector === parseInt(selector, 16))?.labels.get(parseInt(offset, 16))?.[0];
}

/** Decoding starts afresh at each label, so that data before a routine cannot put it out of step. */
function listing(all: readonly Code[], symbol: string | undefined): string[] {
  const lines: string[] = [];
  for (const code of all) {
    const starts = [...new Set([0, ...code.labels.keys()])].sort((a, b) => a - b);
    for (const [index, start] of starts.entries()) {
      const names = code.labels.get(start) ?? [];
      if (symbol !== undefined && !names.includes(symbol) && !names.includes(`_${symbol}`)) continue;
      const routine = code.bytes.subarray(0, starts[index + 1]);
      if (start >= routine.length) continue;
      lines.push(...(lines.length > 0 ? [''] : []), ...names.map((name) => `${name}:`));
      for (let offset = start; offset < routine.length;) {
        const { length, text } = disassemble(routine, offset);
        const bytes = Array.from(routine.subarray(offset, offset + length), (byte) => hex(byte, 2)).join('');
        const target = targetName(text, code, all);
        lines.push(
          `${address(code.selector, offset)}  ${bytes.padEnd(BYTES_WIDTH)} ${text}${target ? `  ; ${target}` : ''}`,
        );
        offset += length;
      }
    }
  }
  return lines;
}

export const disasmCommand: CommandModule<object, Options> = {
  command: 'disasm <file>',
  describe: "Show a program's code",
  builder: (command) =>
    command
      .positional('file', {
        type: 'string',
        demandOption: true,
        describe: 'An 8086 or 286 program or kernel',
      })
      .option('symbol', { type: 'string', requiresArg: true, describe: 'Show only this routine' })
      .example('$0 disasm --symbol main a.out', 'Show one routine'),
  handler({ file, symbol }) {
    const disk = openDiskFile(file, { writable: false });
    const bytes = new Uint8Array(Math.min(disk.size, MAX_FILE_SIZE));
    disk.read(0, bytes);
    try {
      const lines = listing(readCode(bytes), symbol);
      if (symbol !== undefined && lines.length === 0) {
        throw new InputError(`${file} has no routine named ${symbol}; 'xtool info' lists its symbols`);
      }
      printLines(lines);
    } catch (error) {
      throw error instanceof NotRunnable ? new InputError(`${file} ${error.message}`) : error;
    }
  },
};
