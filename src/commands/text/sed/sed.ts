/** `compiler` turns the scripts into `instructions`, and `editor` runs them on the lines of `files`. */
import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import type { Command, CommandProcess } from '../../runtime/command.js';
import { TROUBLE_STATUS, UsageError } from '../../runtime/errors.js';
import { parseOptions } from '../../runtime/options.js';
import { openInput, reading } from '../input.js';
import { Compiler } from './compiler.js';
import { Editor } from './editor.js';
import { createOutputs, Lines } from './files.js';

const USAGE = 'usage: sed [ -n ] [ -g ] [ script | -e script | -f file ] ... [ file ... ]';

function* readScript(self: CommandProcess, name: ByteString): Sleeping<ByteString> {
  const input = yield* openInput(self, name);
  if (!input) throw new UsageError(`Cannot open pattern-file: ${name}`);
  const script = yield* reading(name, input.all());
  yield* input.close();
  return script;
}

export const sed: Command = function* (self) {
  const options = parseOptions(self, 'nge:f:', USAGE);
  const names = [...options.operands];
  const compiler = new Compiler();
  for (const [letter, argument] of options.given) {
    if (letter === 'n') compiler.isQuiet = true;
    else if (letter === 'g') compiler.replacesAll = true;
    else compiler.add(letter === 'e' ? argument : yield* readScript(self, argument));
  }
  if (!options.has('e') && !options.has('f')) {
    if (names.length === 0) throw new UsageError(USAGE);
    compiler.add(names.shift()!);
  }
  const instructions = compiler.finish();
  const outputs = yield* createOutputs(self, instructions, names);
  const lines = new Lines(self, names);
  yield* new Editor(self, lines, outputs, compiler.isQuiet).run(instructions);
  return lines.hasSkippedFile ? TROUBLE_STATUS : 0;
};
