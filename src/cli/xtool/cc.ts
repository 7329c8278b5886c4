import { chmodSync, statSync, writeFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { Argv, CommandModule } from 'yargs';
import { fromByteString } from '../../base/bytes.js';
import { InputError } from '../../base/input-error.js';
import { withTools } from '../../platform/node/tools.js';
import type { Tools } from '../../host/tools.js';
import { buildProgram, DEFAULT_STACK_SIZE, toObject } from '../../toolchain/build.js';
import type { BuildOptions } from '../../toolchain/build.js';
import { compile, preprocess } from '../../toolchain/compile.js';

interface Request extends BuildOptions {
  readonly inputs: string[];
  output?: string;
  stopAfter?: 'c' | 'S' | 'E';
}

const OPTIONS_HELP = `Options:
  -o FILE           name the output (a.out)
  -c, -S, -E        stop at object files, assembly, or preprocessed text
  -O                accepted, and changes nothing
  -I DIR            look for headers there too
  -D NAME[=VALUE]   define a macro; -U NAME removes one
  -l NAME, -L DIR   link libNAME.a from DIR; c, m, x, curses, termcap and dbm are built in
  -s                leave out the symbols
  -F HEX            size of the stack (${DEFAULT_STACK_SIZE.toString(16)})
  --ansi            do not replace a macro's parameters inside its strings
  --v7              take the old forms x =+ 1 and int x 1, as Version 7 did
  --system-v        mark the program System V, not XENIX 3; the headers follow
  --advisory-locks  ask for advisory locks; implies --system-v`;

/** What XENIX makefiles pass that changes nothing here. bcc's optimiser is left out, as it makes wrong code. */
const WITHOUT_EFFECT = /^-(?:O|i|K|g|w|n|M[s0-2e]+)$/;

function stackSizeOf(text: string): number {
  if (/^(0x)?[\da-f]{1,4}$/i.test(text) && parseInt(text, 16) > 0) return parseInt(text, 16);
  throw new InputError(`-F ${text}: give the size of the stack in hexadecimal, such as 4000`);
}

/** cc's grammar (-DX=1, -lm, -Idir) is older than getopt's, and yargs would take it for groups of flags. */
function parseRequest(words: readonly string[]): Request {
  const rest = [...words];
  const inputs: string[] = [];
  const flags = new Set<string>();
  const values: Record<string, string[]> = { o: [], I: [], D: [], U: [], l: [], L: [], F: [] };
  for (let word; (word = rest.shift()) !== undefined;) {
    if (!word.startsWith('-')) inputs.push(word);
    // The compiler's passes would take a leading "-" for an option.
    else if (word === '--') inputs.push(...rest.splice(0).map((name) => name.replace(/^-/, './-')));
    else if (word[1] in values) {
      const value = word.slice(2) || rest.shift();
      if (!value) throw new InputError(`${word} needs a value`);
      values[word[1]].push(value);
    } else if (/^-(?:[cSEs]|-ansi|-v7|-system-v|-advisory-locks)$/.test(word)) flags.add(word);
    else if (word.startsWith('-M') && !WITHOUT_EFFECT.test(word))
      throw new InputError(`${word}: only the small model is built`);
    else if (!WITHOUT_EFFECT.test(word)) throw new InputError(`unknown option ${word}; see xtool cc --help`);
  }
  if (inputs.length === 0) throw new InputError('name a file to compile, as in: xtool cc -o hello hello.c');
  const advisoryLocks = flags.has('--advisory-locks');
  return {
    inputs,
    output: values.o.at(-1),
    stopAfter: (['E', 'S', 'c'] as const).find((stage) => flags.has(`-${stage}`)),
    ansi: flags.has('--ansi'),
    version7: flags.has('--v7'),
    strip: flags.has('-s'),
    version: advisoryLocks || flags.has('--system-v') ? 'systemV' : 'xenix3',
    advisoryLocks,
    stackSize: values.F.map(stackSizeOf).at(-1) ?? DEFAULT_STACK_SIZE,
    includeDirectories: values.I,
    defines: values.D,
    undefines: values.U,
    libraries: values.l,
    libraryDirectories: values.L,
  };
}

function save(request: Request, path: string, bytes: Uint8Array): void {
  if (request.inputs.some((input) => resolve(input) === resolve(path))) {
    throw new InputError(`${path} is an input, and would be overwritten; name another output with -o`);
  }
  try {
    writeFileSync(path, bytes);
    const written = statSync(path);
    if (!request.stopAfter && written.isFile()) chmodSync(path, written.mode | ((written.mode & 0o444) >> 2));
  } catch (error) {
    throw new InputError(`cannot write ${path}: ${(error as Error).message}`);
  }
}

function translate(tools: Tools, request: Request, input: string): void {
  const { stopAfter, output } = request;
  if (stopAfter === 'E') {
    const text = fromByteString(preprocess(tools, input, request));
    return output === undefined ? void process.stdout.write(text) : save(request, output, text);
  }
  const result =
    stopAfter === 'S' ? compile(tools, input, request) : tools.read(toObject(tools, input, request));
  const name = basename(input).replace(/\.\w$/, '') + (stopAfter === 'S' ? '.s' : '.o');
  save(request, output ?? name, fromByteString(result));
}

function runCompiler(words: readonly string[]): void {
  const request = parseRequest(words);
  const { inputs, output, stopAfter } = request;
  if (stopAfter && output !== undefined && inputs.length > 1) {
    throw new InputError(`-o with -${stopAfter} takes one input`);
  }
  const absent = inputs.find((input) => !statSync(input, { throwIfNoEntry: false })?.isFile());
  if (absent !== undefined) throw new InputError(`${absent}: no such file`);
  withTools({ directory: '.', warn: (message) => process.stderr.write(fromByteString(message)) }, (tools) => {
    if (stopAfter) for (const input of inputs) translate(tools, request, input);
    else save(request, output ?? 'a.out', buildProgram(tools, inputs, request));
  });
}

export const ccCommand: CommandModule = {
  command: 'cc',
  describe: 'Compile C into a XENIX program',
  builder: (yargs: Argv) =>
    yargs
      .usage(
        `$0 cc [options] FILE...\n\nCompile .c, .s, .o and .a files into a small-model x.out.\n\n${OPTIONS_HELP}`,
      )
      .wrap(null)
      .strict(false)
      .strictCommands(false)
      .parserConfiguration({ 'unknown-options-as-args': true, 'parse-positional-numbers': false }),
  handler: ({ _: [, ...words] }) => runCompiler(words.map(String)),
};
