import { decodeUtf8, encodeUtf8 } from '../base/bytes.js';
import type { ByteString } from '../base/bytes.js';
import { InputError } from '../base/input-error.js';
import type { ToolName, ToolResult, Tools } from '../host/tools.js';
import type { XenixVersion } from '../loader/program.js';
import { explainIncludes } from './messages.js';
import { repairAssembly } from './repair-assembly.js';
import { rewrite } from './rewrite/rewrite.js';
import type { RewriteOptions, Rewritten } from './rewrite/rewrite.js';
import { NotUnderstood } from './rewrite/tokens.js';
import { folderOf, mendedCopies } from './sources.js';

export interface CompileOptions {
  readonly version: XenixVersion;
  /** Otherwise, as on XENIX, a macro's parameters are replaced inside its strings too. */
  readonly ansi?: boolean;
  /** Takes `x =+ 1` and `int x 1`, which XENIX's compiler no longer did. */
  readonly version7?: boolean;
  readonly includeDirectories?: readonly string[];
  /** Each is NAME or NAME=VALUE. */
  readonly defines?: readonly string[];
  readonly undefines?: readonly string[];
}

/** What XENIX's own cc defines for a small-model program. */
const PREDEFINED = 'M_XENIX M_SYS3 M_I86 M_I8086 M_I286 M_I86SM M_SDATA M_STEXT M_WORDSWAP'.split(' ');
const PREDEFINED_SYSTEM_V = ['M_SYSV', 'M_SYS5'];

/** Gives the tool's output. What it says on the side is a warning, or the reason for an InputError. */
function checked(tools: Tools, { succeeded, output, errors }: ToolResult, subject: string): ByteString {
  if (!succeeded) throw new InputError(`cannot ${subject}:\n${decodeUtf8(errors + output).trimEnd()}`);
  if (errors) tools.warn(errors);
  return output;
}

export function runTool(tools: Tools, tool: ToolName, args: readonly string[], subject: string): ByteString {
  return checked(tools, tools.run(tool, args), subject);
}

function scratchWith(tools: Tools, ending: string, contents: ByteString): string {
  const path = tools.scratchFile(ending);
  tools.write(path, contents);
  return path;
}

function headersOf({ runtimeDirectory }: Tools): string {
  return `${runtimeDirectory}/include`;
}

export function preprocess(tools: Tools, path: string, options: CompileOptions): ByteString {
  const { version, defines = [], undefines = [], includeDirectories = [] } = options;
  const marks = version === 'systemV' ? [...PREDEFINED, ...PREDEFINED_SYSTEM_V] : PREDEFINED;
  const folders = [...includeDirectories, headersOf(tools)];
  const copies = mendedCopies(tools, path, folders);
  const input = copies.get(path) ?? path;
  const beside = input === path ? [] : [folderOf(input), folderOf(path)];
  const rename = (text: ByteString): ByteString =>
    [...copies].reduce(
      (renamed, [original, copy]) => renamed.replaceAll(encodeUtf8(copy), () => encodeUtf8(original)),
      text,
    );
  const output = tools.scratchFile('.i');
  const result = tools.run('bcc-cpp', [
    ...(options.ansi ? ['-A'] : []),
    '-0',
    ...[...marks, '__XTOOL__', ...defines].map((definition) => `-D${definition}`),
    ...undefines.map((name) => `-U${name}`),
    ...[...beside, ...folders].map((folder) => `-I${folder}`),
    input,
    '-o',
    output,
  ]);
  checked(tools, { ...result, errors: explainIncludes(tools, rename(result.errors)) }, `compile ${path}`);
  return rename(tools.read(output));
}

function rewriteOrExplain(path: string, source: ByteString, options: RewriteOptions): Rewritten {
  try {
    return rewrite(source, options);
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    throw new InputError(`cannot compile ${path}:\n${decodeUtf8(error.message)}`);
  }
}

export function compile(tools: Tools, path: string, options: CompileOptions): ByteString {
  const { source, staticDoubles, warnings } = rewriteOrExplain(path, preprocess(tools, path, options), {
    version7: options.version7,
    headers: encodeUtf8(headersOf(tools)),
  });
  const output = tools.scratchFile('.s');
  const input = scratchWith(tools, '.i', source);
  const remarks = warnings + runTool(tools, 'bcc-cc1', ['-0', input, '-o', output], `compile ${path}`);
  if (remarks) tools.warn(remarks);
  return repairAssembly(tools.read(output), staticDoubles);
}

/** Gives the path of the object file. `name` is what messages and the link map call it. */
export function assemble(tools: Tools, assembly: ByteString, name: string): string {
  const object = tools.scratchFile('.o');
  const module = name.replace(/^.*\//, '').replace(/\W/g, '_');
  const source = scratchWith(tools, '.s', assembly);
  runTool(
    tools,
    'as86',
    ['-2', '-g', '-u', '-w', '-j', '-O', '-n', module, '-o', object, source],
    `assemble ${name}`,
  );
  return object;
}
