import { ATTRIBUTE, ENVIRONMENT } from '../../abi/xout.js';
import { hex, printable } from '../../base/bytes.js';
import { cpuName, readHeader } from '../../loader/header.js';
import type { Header } from '../../loader/header.js';
import { loadProgram, looksLikeProgram } from '../../loader/load.js';
import { NotRunnable } from '../../loader/not-runnable.js';
import { callsXenix, NO_GATE } from '../../loader/other-systems.js';
import { spoilingOf } from '../../loader/spoiled.js';
import { isMemoryImage } from '../../loader/segments.js';
import { isExternal, readSymbols, symbolKind } from '../../loader/symbols.js';

const LABEL_WIDTH = 23;
const SEGMENT_NAMES: Readonly<Record<number, string>> = {
  0: 'unused',
  1: 'text',
  2: 'data',
  3: 'symbols',
  4: 'relocation',
  5: 'names',
  6: 'groups',
};

export function address(selector: number, offset: number): string {
  return `${hex(selector, 4)}:${hex(offset, 4)}`;
}

function flagNames(names: Readonly<Record<string, number>>, flags: number): string[] {
  return Object.keys(names)
    .filter((name) => flags & names[name])
    .map((name) => name.replace(/[A-Z]|\d+/g, (word) => ` ${word.toLowerCase()}`));
}

function modelOf({ flags, table }: Header): string {
  if (table.some((entry) => isMemoryImage(entry) && entry.attributes & ATTRIBUTE.huge)) return 'huge';
  if (flags & ENVIRONMENT.largeData) return flags & ENVIRONMENT.largeText ? 'large' : 'compact';
  return flags & ENVIRONMENT.largeText ? 'middle' : 'small';
}

function systemOf({ format, version }: Header, problem?: NotRunnable): string {
  if (format === 'a.out' && problem?.message.includes(NO_GATE)) return 'unknown';
  return version === 'systemV' ? 'XENIX System V' : 'XENIX 3 or earlier';
}

function refusal(bytes: Uint8Array): NotRunnable | undefined {
  try {
    loadProgram(bytes);
    return undefined;
  } catch (error) {
    if (error instanceof NotRunnable) return error;
    throw error;
  }
}

/**
 * The header, segments and symbols of any x.out or a.out, whether or not xrun can run it.
 * `text` opens with the format. Throws NotRunnable if there is no whole header.
 */
export function describeProgram(bytes: Uint8Array): { text: string; json: object } {
  const problem = refusal(bytes);
  if (problem && !looksLikeProgram(bytes)) throw problem;
  const spoiling = problem && spoilingOf(bytes);
  if (spoiling) throw spoiling;
  const header = readHeader(bytes);
  const doubt = problem || callsXenix(loadProgram(bytes)) ? undefined : NO_GATE;
  const json = {
    format: header.format,
    runnable: !problem,
    problem: problem?.message,
    doubt,
    processor: cpuName(header.cpu),
    system: systemOf(header, problem),
    model: modelOf(header),
    environment: header.flags,
    flags: flagNames(ENVIRONMENT, header.flags),
    textSize: header.textSize,
    dataSize: header.dataSize,
    bssSize: header.bssSize,
    stackSize: header.flags & ENVIRONMENT.fixedStack ? header.stackSize : undefined,
    entry: { selector: header.entrySelector, offset: header.entryOffset },
    segments: header.table.map((entry) => ({
      ...entry,
      type: SEGMENT_NAMES[entry.type] ?? `type ${entry.type}`,
      attributes: isMemoryImage(entry) ? flagNames(ATTRIBUTE, entry.attributes) : [],
    })),
    symbols: readSymbols(bytes, header)
      .sort((a, b) => a.selector - b.selector || a.value - b.value)
      .map((symbol) => ({
        ...symbol,
        name: printable(symbol.name),
        type: symbolKind(symbol),
        external: isExternal(symbol),
      })),
  };

  const facts = {
    runs: problem ? `no: it ${problem.message}` : doubt ? `cannot tell: it ${doubt}` : 'yes',
    processor: json.processor,
    system: json.system,
    model: json.model,
    flags: `0x${hex(header.flags, 4)}: ${json.flags.join(', ')}`,
    size: `${json.textSize} text, ${json.dataSize} data, ${json.bssSize} bss`,
    stack: json.stackSize ?? 'default',
    entry: address(header.entrySelector, header.entryOffset),
    symbols: json.symbols.length || 'none',
  };
  const segmentLine = (selector: string, type: string, numbers: (string | number)[], rest: string): string =>
    `  ${selector.padEnd(9)}${type.padEnd(11)}${numbers.map((item) => `${item}`.padStart(10)).join('')}  ${rest}`;
  const segments = json.segments.map(({ selector, type, position, fileSize, memorySize, attributes }) =>
    segmentLine(hex(selector, 4), type, [position, fileSize, memorySize], attributes.join(', ')).trimEnd(),
  );
  segments.unshift(segmentLine('selector', 'segment', ['position', 'in file', 'in memory'], 'attributes'));
  const paragraphs = [
    [
      json.format,
      ...Object.entries(facts).map(([label, value]) => `  ${label.padEnd(LABEL_WIDTH)} ${value}`),
    ],
    json.segments.length > 0 ? segments : [],
    json.symbols.map(
      ({ selector, value, type, external, name }) =>
        `  ${address(selector, value)}  ${type.padEnd(9)} ${external ? 'global' : 'local '}  ${name}`,
    ),
  ];
  const text = paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
  return { text, json };
}
