import type { Tools } from '../host/tools.js';
import { callConstants, callStubs } from './call-stubs.js';
import { libraryPieces } from './library-stubs.js';
import type { Piece } from './piece.js';

/** All that a program may be linked with, by symbol. */
export interface Runtime {
  /** Macros and constants. */
  readonly prelude: string;
  readonly pieces: ReadonlyMap<string, Piece>;
  /** The paths of the parts that are written in C. */
  readonly sources: ReadonlyMap<string, string>;
}

export function labelsOf(assembly: string): string[] {
  return Array.from(assembly.matchAll(/^(\w+):/gm), ([, label]) => label);
}

/** Every word that may be a symbol. */
export function mentionsOf({ assembly, variables = [] }: Piece): string[] {
  const words = assembly.replace(/!.*/g, '').match(/(?<![.$\w])[A-Za-z_]\w*/g) ?? [];
  return [...words, ...variables.map(({ symbol }) => symbol)];
}

/** Whether a program's own `int name;` means this piece, as it does for errno and does not for time. */
export function isData({ assembly }: Piece): boolean {
  return /^\.data\n\w+:/m.test(assembly);
}

/** In guest/lib, each paragraph of assembly is a piece; one without a label is part of the prelude. */
export function loadRuntime(tools: Tools): Runtime {
  const directory = `${tools.runtimeDirectory}/lib`;
  const paths = tools.list(directory).map((name) => `${directory}/${name}`);
  const paragraphs = paths
    .filter((path) => path.endsWith('.s'))
    .flatMap((path) => tools.read(path).split('\n\n'));
  const pieces = new Map<string, Piece>();
  for (const piece of [
    ...libraryPieces(),
    ...[...callStubs(), ...paragraphs].map((assembly) => ({ assembly })),
  ]) {
    const common = /^\.comm (\w+)/.exec(piece.assembly)?.slice(1) ?? [];
    for (const symbol of [...labelsOf(piece.assembly), ...common]) pieces.set(symbol, piece);
  }
  const sources = new Map<string, string>();
  for (const path of paths.filter((path) => path.endsWith('.c'))) {
    for (const [, name] of tools.read(path).matchAll(/^(?!static)(?:\w+ )*\**(\w+)\(.*\)$/gm)) {
      sources.set(`_${name}`, path);
      pieces.delete(`_${name}`);
    }
  }
  const definitions = paragraphs.filter((paragraph) => labelsOf(paragraph).length === 0);
  return { prelude: [...callConstants(), ...definitions].join('\n'), pieces, sources };
}
