import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { BUILTINS, type Builtin } from '../builtins/table.js';
import { expandWords } from '../expansion/fields.js';
import { expandToText } from '../expansion/substitution.js';
import { nested } from '../nesting.js';
import type { Shell } from '../shell.js';
import type { Node, SimpleCommand, Word } from '../syntax/tree.js';
import { LoopJump, Return } from '../unwinding.js';
import { runInChild } from './children.js';
import { execute, type Position } from './execute.js';
import { becomeProgram } from './program.js';
import { redirect, whileRedirected } from './redirections.js';
import { locateToRun, remember } from './search.js';

export function* runSimple(shell: Shell, command: SimpleCommand, position: Position): Sleeping<number> {
  const { assignments, redirections } = command;
  shell.substitutionStatus = 0;
  const args = yield* expandWords(shell, command.words);
  const builtin = BUILTINS.get(args[0]);
  if (builtin || args.length === 0) yield* assignAll(shell, assignments, shell.options.has('a'));
  if (args.length === 0) {
    if (redirections.length === 0) return shell.substitutionStatus;
    return yield* runInChild(shell, position, function* (child) {
      yield* redirect(child, redirections);
      child.status = child.substitutionStatus;
    });
  }
  if (shell.options.has('x')) yield* shell.say(`+ ${args.join(' ')} \n`);
  if (builtin) return yield* runBuiltin(shell, builtin, args, command, position);
  // Assignments in front of a function have no effect.
  const body = shell.variables.find(args[0])?.body;
  if (body) return yield* whileRedirected(shell, redirections, callFunction(shell, body, args, position));

  // A name that is not found is an error of the shell's own, and ends a script. A path fails only in the child.
  // A PATH in front of the command is searched only after the shell's own.
  const hasOwnPath = assignments.some((word) => word.startsWith('PATH='));
  const isLeftToChild = args[0].includes('/') || (hasOwnPath && !(yield* remember(shell, args[0])));
  const path = isLeftToChild ? undefined : yield* locateToRun(shell, args[0]);
  return yield* runInChild(shell, position, function* (child) {
    yield* redirect(child, redirections);
    yield* assignAll(child, assignments, true);
    yield* becomeProgram(child, args, path);
  });
}

function* assignAll(shell: Shell, assignments: readonly Word[], exports: boolean): Sleeping<void> {
  const made: ByteString[] = [];
  for (const word of assignments) {
    const name = word.slice(0, word.indexOf('='));
    const value = yield* expandToText(shell, word.slice(name.length + 1));
    shell.assign(name, value);
    if (exports) shell.variables.mark(name, 'isExported');
    made.push(`${name}=${value}`);
  }
  if (made.length > 0 && shell.options.has('x')) yield* shell.say(`${made.join(' ')}\n`);
}

function* runBuiltin(
  shell: Shell,
  builtin: Builtin,
  [name, ...operands]: ByteString[],
  { redirections }: SimpleCommand,
  position: Position,
): Sleeping<number> {
  function* run(): Sleeping<number> {
    const outcome = builtin(shell, operands, position);
    return (typeof outcome === 'object' ? yield* outcome : outcome) ?? shell.substitutionStatus;
  }
  if (name !== 'exec') return yield* whileRedirected(shell, redirections, run());
  yield* redirect(shell, redirections);
  return yield* run();
}

/** As on XENIX, the arguments take the place of the caller's, which do not come back. */
function* callFunction(shell: Shell, body: Node, args: ByteString[], position: Position): Sleeping<number> {
  shell.parameters = args.slice(1);
  shell.functionDepth++;
  try {
    yield* nested(execute(shell, body, position));
    return shell.status;
  } catch (error) {
    if (error instanceof Return) return error.status;
    // A break that reaches for the caller's loop only ends the function.
    if (error instanceof LoopJump) return 0;
    throw error;
  } finally {
    shell.functionDepth--;
  }
}
