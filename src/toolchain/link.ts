import { SEGMENT_SIZE } from '../abi/address.js';
import { encodeUtf8, fromByteString, viewOf } from '../base/bytes.js';
import { InputError } from '../base/input-error.js';
import type { Tools } from '../host/tools.js';
import { assemble, compile, runTool } from './compile.js';
import { linkTable } from './library-stubs.js';
import { explainLink } from './messages.js';
import type { ObjectFile } from './messages.js';
import { isData, labelsOf, loadRuntime, mentionsOf } from './runtime.js';
import type { Piece } from './piece.js';
import type { Runtime } from './runtime.js';
import { writeXout } from './xout-writer.js';
import type { Image, ImageSymbol, Marking } from './xout-writer.js';

export interface LinkOptions extends Marking {
  readonly strip?: boolean;
}

const ENTRY = 'start';
const LIBRARY = 'the C library';
/** The header that ld86 writes, which is Minix's. */
const LD86_HEADER = { size: 32, text: 8, data: 12, bss: 16 };
const BOUNDARIES = ['_etext', '_edata', '_end'];

/** The parts of the runtime that a program needs and does not define for itself. */
class Selection {
  readonly pieces = new Set<Piece>();
  readonly objects: ObjectFile[] = [];
  readonly defined = new Set<string>();
  readonly unresolved = new Set<string>();
  private readonly common = new Set<string>();

  constructor(
    private readonly tools: Tools,
    private readonly runtime: Runtime,
    private readonly options: LinkOptions,
  ) {}

  add(objects: readonly ObjectFile[]): void {
    const listing = runTool(
      this.tools,
      'nm86',
      objects.map(({ path }) => path),
      'read the object files',
    );
    const symbols = Array.from(listing.matchAll(/^\w*\s+([A-Z]) (\S+)$/gm), ([, kind, name]) => ({
      kind,
      name,
    }));
    for (const { kind, name } of symbols) {
      if (kind === 'C') this.common.add(name);
      else if (kind !== 'U') this.defined.add(name);
    }
    this.need(ENTRY);
    for (const { name } of symbols) this.need(name);
  }

  private need(name: string): void {
    const piece = this.runtime.pieces.get(name);
    const source = this.runtime.sources.get(name);
    if (this.defined.has(name) || (this.common.has(name) && !(piece && isData(piece)))) return;
    if (piece) {
      this.pieces.add(piece);
      for (const label of [name, ...labelsOf(piece.assembly)]) this.defined.add(label);
      for (const word of mentionsOf(piece)) this.need(word);
    } else if (source) {
      const assembly = compile(this.tools, source, { version: this.options.version });
      const object = { name: LIBRARY, path: assemble(this.tools, assembly, source) };
      this.objects.push(object);
      this.add([object]);
    } else this.unresolved.add(name);
  }
}

/** On XENIX the library calls the program's own malloc and free. Ours cannot. */
function noticeTwoHeaps(tools: Tools, { defined, pieces }: Selection): void {
  const linked = new Set([...pieces].flatMap(({ assembly }) => labelsOf(assembly)));
  const own = ['malloc', 'free'].find((name) => defined.has(`_${name}`) && !linked.has(`_${name}`));
  const other = ['malloc', 'free', 'calloc', 'cfree', 'realloc', 'strdup'].find((name) =>
    linked.has(`_${name}`),
  );
  if (own && other)
    tools.warn(`warning: the library's ${other} does not share a heap with the program's own ${own}\n`);
}

function runtimeAssembly(runtime: Runtime, selection: Selection, boundaries: Map<string, number>): string {
  const pieces = [...selection.pieces, ...linkTable(selection.pieces)].map(({ assembly }) => {
    const exports = labelsOf(assembly).map((label) => `export ${label}\n`);
    return `.data\n.even\n.text\n${exports.join('')}${assembly}`;
  });
  const offsets = Array.from(boundaries, ([name, offset]) => {
    return `${name === '_etext' ? '.text' : '.data'}\nexport ${name}\n${name} = * + ${offset}`;
  });
  return [runtime.prelude, ...offsets, ...pieces, ''].join('\n');
}

function parseMap(map: string, dataSize: number): ImageSymbol[] {
  const lines = map.matchAll(/^\s*\S+\s+(\S+)\s+([0-9a-f])\s+([0-9a-f]{8})\s+([AR])/gim);
  return Array.from(lines, ([, name, segment, digits, relative]): ImageSymbol => {
    const value = parseInt(digits, 16);
    if (relative === 'A') return { name, value, kind: 'absolute' };
    return { name, value, kind: segment === '0' ? 'text' : value < dataSize ? 'data' : 'bss' };
  });
}

function runLinker(tools: Tools, objects: readonly ObjectFile[], warn: Tools['warn']): Image {
  const path = tools.scratchFile('.out');
  const paths = objects.map((object) => object.path);
  const {
    succeeded,
    output: map,
    errors,
  } = tools.run('ld86', ['-0', '-i', '-s', '-M', '-o', path, ...paths]);
  const remarks = explainLink(tools, objects, errors + map);
  if (!succeeded) throw new InputError(`cannot link:\n${remarks.trimEnd()}`);
  if (remarks) warn(encodeUtf8(remarks));
  const file = fromByteString(tools.read(path));
  const field = (at: number): number => viewOf(file).getUint32(at, true);
  const dataStart = LD86_HEADER.size + field(LD86_HEADER.text);
  const data = file.subarray(dataStart, dataStart + field(LD86_HEADER.data));
  const text = file.subarray(LD86_HEADER.size, dataStart);
  return { text, data, bssSize: field(LD86_HEADER.bss), symbols: parseMap(map, data.length) };
}

/** Links object files and archives with what they need of the runtime, and gives the x.out file. */
export function link(tools: Tools, objects: readonly ObjectFile[], options: LinkOptions): Uint8Array {
  const runtime = loadRuntime(tools);
  const selection = new Selection(tools, runtime, options);
  selection.add(objects);
  noticeTwoHeaps(tools, selection);
  const linkWith = (boundaries: readonly number[], warn: Tools['warn']): Image => {
    const all = BOUNDARIES.map((name, index) => [name, boundaries[index]] as const);
    const wanted = new Map(all.filter(([name]) => selection.unresolved.has(name)));
    const start = assemble(tools, runtimeAssembly(runtime, selection, wanted), 'runtime');
    return runLinker(tools, [{ name: LIBRARY, path: start }, ...selection.objects, ...objects], warn);
  };
  let image = linkWith([0, 0, 0], (message) => tools.warn(message));
  const end = image.data.length + image.bssSize;
  // ld86 knows these by other names, and as86 cannot alias an import, so they take a second pass.
  if (BOUNDARIES.some((name) => selection.unresolved.has(name))) {
    image = linkWith([image.text.length, image.data.length, end], () => {});
  }
  if (end + options.stackSize >= SEGMENT_SIZE) {
    throw new InputError(
      `cannot link: ${end} bytes of data and ${options.stackSize} of stack do not fit in 64 KiB; -F sets a smaller stack`,
    );
  }
  return writeXout(options.strip ? { ...image, symbols: [] } : image, options);
}
