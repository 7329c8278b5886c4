import { decodeUtf8, encodeUtf8 } from '../base/bytes.js';
import type { ByteString } from '../base/bytes.js';
import { InputError } from '../base/input-error.js';
import type { ToolName, Tools } from '../host/tools.js';
import type { XenixVersion } from '../loader/program.js';
import { repairAssembly } from './repair-assembly.js';
import { rewrite } from './rewrite/rewrite.js';
import type { Rewritten } from './rewrite/rewrite.js';
import { NotUnderstood } from './rewrite/tokens.js';

export interface CompileOptions {
  readonly version: XenixVersion;
  /** Otherwise, as on XENIX, a macro's parameters are replaced inside its strings too. */
  readonly ansi?: boolean;
  readonly optimise?: boolean;
  readonly includeDirectories?: readonly string[];
  /** Each is NAME or NAME=VALUE. */
  readonly defines?: readonly string[];
  readonly undefines?: readonly string[];
}

/** What XENIX's own cc defines for a small-model program. */
const PREDEFINED = 'M_XENIX M_SYS3 M_I86 M_I8086 M_I286 M_I86SM M_SDATA M_STEXT M_WORDSWAP'.split(' ');
const PREDEFINED_SYSTEM_V = ['M_SYSV', 'M_SYS5'];

/** Gives the tool's output. What it says on the side is a warning, or the reason for an InputError. */
export function runTool(tools: Tools, tool: ToolName, args: readonly string[], subject: string): ByteString {
  const { succeeded, output, errors } = tools.run(tool, args);
  if (!succeeded) throw new InputError(`cannot ${subject}:\n${decodeUtf8(errors + output).trimEnd()}`);
  if (errors) tools.warn(errors);
  return output;
}

function scratchWith(tools: Tools, ending: string, contents: ByteString): string {
  const path = tools.scratchFile(ending);
  tools.write(path, contents);
  return path;
}

/** bcc-cpp refuses a line that holds only "#", as old sources and yacc's output do, so it is given a copy. */
function inputArguments(tools: Tools, path: string): string[] {
  const source = tools.read(path);
  const cleaned = source.replace(/^#[ \t]*$/gm, '');
  if (cleaned === source) return [path];
  const directory = path.replace(/[^/]*$/, '') || '.';
  return [`-I${directory}`, scratchWith(tools, '.c', `#line 1 "${encodeUtf8(path)}"\n${cleaned}`)];
}

export function preprocess(tools: Tools, path: string, options: CompileOptions): ByteString {
  const { version, defines = [], undefines = [], includeDirectories = [] } = options;
  const marks = version === 'systemV' ? [...PREDEFINED, ...PREDEFINED_SYSTEM_V] : PREDEFINED;
  const output = tools.scratchFile('.i');
  const args = [
    ...[...marks, '__XTOOL__', ...defines].map((definition) => `-D${definition}`),
    ...undefines.map((name) => `-U${name}`),
    ...[...includeDirectories, `${tools.runtimeDirectory}/include`].map((directory) => `-I${directory}`),
  ];
  runTool(
    tools,
    'bcc-cpp',
    [...(options.ansi ? ['-A'] : []), '-0', ...inputArguments(tools, path), ...args, '-o', output],
    `compile ${path}`,
  );
  return tools.read(output);
}

function rewriteOrExplain(path: string, source: ByteString): Rewritten {
  try {
    return rewrite(source);
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    throw new InputError(`cannot compile ${path}:\n${decodeUtf8(error.message)}`);
  }
}

export function compile(tools: Tools, path: string, options: CompileOptions): ByteString {
  const { source, staticDoubles, warnings } = rewriteOrExplain(path, preprocess(tools, path, options));
  const output = tools.scratchFile('.s');
  const input = scratchWith(tools, '.i', source);
  const remarks = warnings + runTool(tools, 'bcc-cc1', ['-0', input, '-o', output], `compile ${path}`);
  if (remarks) tools.warn(remarks);
  const assembly = repairAssembly(tools.read(output), staticDoubles);
  if (!options.optimise) return assembly;
  const rules = ['-c!', `-d${tools.bccDirectory}`, 'rules.start', 'rules.86', 'rules.end'];
  runTool(tools, 'copt', [scratchWith(tools, '.s', assembly), '-o', output, ...rules], `optimise ${path}`);
  return tools.read(output);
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
