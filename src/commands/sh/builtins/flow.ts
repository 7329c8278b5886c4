// The built-ins that decide what runs next.
import { Errno } from '../../../abi/errno.js';
import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { attempt } from '../../runtime/errors.js';
import { linesOfFile } from '../input.js';
import { checkSuccess, waitForBackground } from '../run/children.js';
import { runText, type Position } from '../run/execute.js';
import { becomeProgram } from '../run/program.js';
import { candidates } from '../run/search.js';
import type { Shell } from '../shell.js';
import { setTrap } from '../signals.js';
import { Exit, LoopJump, parseNumber, Return, ShellError } from '../unwinding.js';

export function* evaluate(
  shell: Shell,
  words: readonly ByteString[],
  position: Position,
): Sleeping<number | void> {
  if (words.length === 0) return;
  yield* runText(shell, words.join(' '), position.mustSucceed);
  return shell.status;
}

export function* dot(
  shell: Shell,
  [name]: readonly ByteString[],
  position: Position,
): Sleeping<number | void> {
  if (name === undefined) return;
  for (const path of candidates(shell, name)) {
    const descriptor = yield* attempt(shell.self.open(path));
    if (descriptor instanceof Errno) continue;
    const nextLine = linesOfFile(shell, descriptor);
    let text = '';
    try {
      for (let line; (line = yield* nextLine());) text += line;
    } finally {
      yield* shell.self.close(descriptor);
    }
    return yield* evaluate(shell, [text], position);
  }
  throw new ShellError(name, 'not found');
}

/** Its redirections have been made already. One that fails ends even an interactive shell. */
export function* exec(shell: Shell, args: readonly ByteString[]): Sleeping<void> {
  if (args.length === 0) return;
  shell.refuseIfRestricted(args[0]);
  shell.traps = shell.trapsOfChild();
  try {
    yield* becomeProgram(shell, args);
  } catch (error) {
    if (!(error instanceof ShellError)) throw error;
    yield* shell.report(error);
    throw new Exit(error.status);
  }
}

export function exit(shell: Shell, [status]: readonly ByteString[]): never {
  throw new Exit(status === undefined ? shell.status : parseNumber(status));
}

export function returnFromFunction(shell: Shell, [status]: readonly ByteString[]): never {
  if (shell.functionDepth === 0) throw new ShellError(undefined, 'cannot return when not in function');
  throw new Return(status === undefined ? shell.status : parseNumber(status));
}

/** Outside a loop it does nothing. With more levels than there are loops, even continue leaves them all. */
export function jump(shell: Shell, kind: LoopJump['kind'], levels = '1'): void {
  if (shell.loopDepth === 0) return;
  const count = parseNumber(levels);
  if (count === 0) throw new ShellError(levels, 'bad number');
  throw count > shell.loopDepth ? new LoopJump('break', shell.loopDepth) : new LoopJump(kind, count);
}

export function* trap(shell: Shell, operands: readonly ByteString[]): Sleeping<number | void> {
  if (operands.length === 0) {
    const traps = [...shell.traps].sort(([a], [b]) => a - b);
    return yield* shell.print(traps.map(([signal, action]) => `${signal}: ${action}\n`).join(''));
  }
  const action = /^\d/.test(operands[0]) ? undefined : operands[0];
  for (const operand of operands.slice(action === undefined ? 0 : 1))
    yield* setTrap(shell, operand, parseNumber(operand), action);
}

export function* wait(shell: Shell, [pid]: readonly ByteString[], position: Position): Sleeping<number> {
  const status = yield* waitForBackground(shell, pid === undefined ? undefined : parseNumber(pid));
  return checkSuccess(shell, position.mustSucceed, status);
}
