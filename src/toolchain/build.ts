// `xtool cc`, which makes XENIX programs with the host's bcc, as86 and ld86. compile.ts turns C into an object file,
// with rewrite/ before bcc and repair-assembly.ts after it, to work round its faults. link.ts adds what the program
// uses of runtime.ts: start-up code, and stubs for the system calls and the C library. xout-writer.ts writes the file.

import { InputError } from '../base/input-error.js';
import type { Tools } from '../host/tools.js';
import { assemble, compile } from './compile.js';
import type { CompileOptions } from './compile.js';
import { link } from './link.js';
import type { LinkOptions } from './link.js';
import { readSource } from './sources.js';

export interface BuildOptions extends CompileOptions, LinkOptions {
  readonly libraries?: readonly string[];
  readonly libraryDirectories?: readonly string[];
}

/** Twice XENIX's own, since bcc's frames are larger and nothing checks for overflow. */
export const DEFAULT_STACK_SIZE = 0x2000;

/** The libraries whose routines every program can have, with or without -l. */
const BUILT_IN_LIBRARIES = ['c', 'm', 'x', 'curses', 'termcap', 'termlib', 'dbm', 'cfp'];

/** The path of an object file made from a source, or of the object file or archive itself. */
export function toObject(tools: Tools, path: string, options: CompileOptions): string {
  if (/\.c$/i.test(path)) return assemble(tools, compile(tools, path, options), path);
  if (/\.s$/i.test(path)) return assemble(tools, readSource(tools, path), path);
  if (/\.[oa]$/i.test(path)) return path;
  throw new InputError(`${path}: the name of an input must end in .c, .s, .o or .a`);
}

function findLibrary(tools: Tools, name: string, directories: readonly string[]): string[] {
  const path = directories.map((directory) => `${directory}/lib${name}.a`).find((path) => tools.exists(path));
  if (path !== undefined) return [path];
  if (BUILT_IN_LIBRARIES.includes(name)) return [];
  throw new InputError(
    `-l${name}: no lib${name}.a in a folder named with -L. Built in are ${BUILT_IN_LIBRARIES.join(', ')}`,
  );
}

export function buildProgram(tools: Tools, inputs: readonly string[], options: BuildOptions): Uint8Array {
  const { libraries = [], libraryDirectories = [] } = options;
  const archives = libraries.flatMap((name) => findLibrary(tools, name, libraryDirectories));
  const objects = [...inputs, ...archives].map((name) => ({ name, path: toObject(tools, name, options) }));
  return link(tools, objects, options);
}
