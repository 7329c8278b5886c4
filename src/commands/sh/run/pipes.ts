import { EINTR, Errno } from '../../../abi/errno.js';
import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { STDIN, STDOUT } from '../../runtime/calls.js';
import { attempt, errorText } from '../../runtime/errors.js';
import { parseText } from '../input.js';
import type { Shell } from '../shell.js';
import { checkInterrupt, noteSignals } from '../signals.js';
import type { Node } from '../syntax/tree.js';
import { ShellError } from '../unwinding.js';
import { checkSuccess, startChild, waitFor, type ChildWork } from './children.js';
import { execute, type Position } from './execute.js';
import { moveDescriptor } from './redirections.js';

/** Starts a child whose output can be read from `output`. */
function* startWriter(shell: Shell, work: ChildWork): Sleeping<{ pid: number; output: number }> {
  const ends = yield* attempt(shell.self.pipe());
  if (ends instanceof Errno) throw new ShellError(undefined, 'cannot make pipe');
  const [output, writeEnd] = ends;
  try {
    const pid = yield* startChild(shell, function* (child) {
      yield* child.self.close(output);
      yield* moveDescriptor(child, writeEnd, STDOUT);
      yield* work(child);
    });
    return { pid, output };
  } catch (error) {
    yield* shell.self.close(output);
    throw error;
  } finally {
    yield* shell.self.close(writeEnd);
  }
}

/** In a child of the shell, which becomes the last command. Each command is the parent of the one before it. */
export function* runPipeline(shell: Shell, commands: readonly Node[], position: Position): Sleeping<void> {
  if (commands.length > 1) {
    const { output } = yield* startWriter(shell, (child) =>
      runPipeline(child, commands.slice(0, -1), position),
    );
    yield* moveDescriptor(shell, output, STDIN);
    shell.status = 0;
  }
  yield* execute(shell, commands.at(-1), position);
}

function* readToEnd(shell: Shell, descriptor: number): Sleeping<ByteString> {
  const reader = shell.self.reader(descriptor);
  let whole = '';
  try {
    for (let text; (text = yield* attempt(reader.text())) !== undefined; noteSignals(shell)) {
      if (!(text instanceof Errno)) whole += text;
      else if (text !== EINTR) throw new ShellError("cannot read a command's output", errorText(text));
    }
  } finally {
    yield* reader.close();
  }
  return whole;
}

/** For `command`. */
export function* commandOutput(shell: Shell, text: ByteString): Sleeping<ByteString> {
  const node = yield* parseText(shell, text);
  const position = { mustSucceed: shell.isLineChecked, isLast: true };
  const { pid, output } = yield* startWriter(shell, function* (child) {
    if (!node) child.status = 0;
    yield* execute(child, node, position);
  });
  const written = yield* readToEnd(shell, output);
  shell.status = shell.substitutionStatus = checkSuccess(shell, true, yield* waitFor(shell, pid));
  checkInterrupt(shell, shell.status);
  return written.replaceAll('\0', '');
}
