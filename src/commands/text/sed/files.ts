/** The files that sed reads its lines from, and those of the commands r and w. */
import { ENOENT, Errno } from '../../../abi/errno.js';
import { isRegular } from '../../../abi/file-modes.js';
import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { isSameFile, optional } from '../../files/paths.js';
import { STDIN } from '../../runtime/calls.js';
import type { CommandProcess } from '../../runtime/command.js';
import { attempt, CommandError, errorText, UsageError } from '../../runtime/errors.js';
import type { Reader } from '../../runtime/reader.js';
import type { Writer } from '../../runtime/writer.js';
import { closeInput, copyRest, openInput, orStandardInput, reading, withoutNewline } from '../input.js';
import type { Instruction } from './instructions.js';

/** The lines of all the files, as one series. */
export class Lines {
  /** That of the last line taken. */
  number = 0;
  hasSkippedFile = false;
  private readonly names: (ByteString | undefined)[];
  private input: Reader | undefined;
  private ahead: ByteString | undefined;

  constructor(
    private readonly self: CommandProcess,
    names: readonly ByteString[],
  ) {
    this.names = [...orStandardInput(names)];
  }

  /** It has to wait for the next line, so ask only when the answer is needed. */
  *isAtEnd(): Sleeping<boolean> {
    while (this.ahead === undefined && this.names.length > 0) {
      const [name] = this.names;
      this.input ??= yield* openInput(this.self, name);
      this.ahead = this.input && (yield* reading(name, this.input.line()));
      if (this.ahead !== undefined) break;
      if (this.input) yield* closeInput(this.self, this.input);
      else yield* this.self.printError(`Can't open ${name}\n`);
      this.hasSkippedFile ||= !this.input;
      this.input = undefined;
      this.names.shift();
    }
    return this.ahead === undefined;
  }

  *next(): Sleeping<ByteString | undefined> {
    if (yield* this.isAtEnd()) return undefined;
    const line = withoutNewline(this.ahead!);
    this.ahead = undefined;
    this.number++;
    return line;
  }
}

function* isInput(self: CommandProcess, file: ByteString, inputs: readonly ByteString[]): Sleeping<boolean> {
  const existing = yield* optional(self.stat(file));
  if (!existing || !isRegular(existing.mode) || existing.size === 0) return false;
  for (const name of orStandardInput(inputs))
    if (isSameFile(existing, yield* optional(name === undefined ? self.fstat(STDIN) : self.stat(name))))
      return true;
  return false;
}

/** Every file that the script writes is made at the start, whether or not a line ever goes to it. */
export function* createOutputs(
  self: CommandProcess,
  instructions: readonly Instruction[],
  inputs: readonly ByteString[],
): Sleeping<Map<ByteString, Writer>> {
  const outputs = new Map<ByteString, Writer>();
  for (const { action } of instructions) {
    const file = action.name === 'w' || action.name === 's' ? action.file : undefined;
    if (file === undefined || outputs.has(file)) continue;
    if (yield* isInput(self, file, inputs))
      throw new CommandError(`${file} is the input, and would be emptied`);
    const descriptor = yield* attempt(self.creat(file));
    if (descriptor instanceof Errno)
      throw new UsageError(`${action.name === 'w' ? 'Cannot create' : 'cannot open'} ${file}`);
    outputs.set(file, self.writer(descriptor, file));
  }
  return outputs;
}

/** A file that does not exist counts as empty. */
export function* copyFile(self: CommandProcess, file: ByteString): Sleeping<void> {
  yield* self.flush();
  const descriptor = yield* attempt(self.open(file));
  if (descriptor === ENOENT) return;
  if (descriptor instanceof Errno) return yield* self.warn(`cannot read ${file}: ${errorText(descriptor)}`);
  yield* reading(file, copyRest(self, self.reader(descriptor)));
  yield* self.close(descriptor);
}
