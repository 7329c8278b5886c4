import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { matchesWildcards, unmark } from '../../wildcards.js';
import { expandWords } from '../expansion/fields.js';
import { expandToText, substitute } from '../expansion/substitution.js';
import { parseText } from '../input.js';
import { nested } from '../nesting.js';
import type { Shell } from '../shell.js';
import { takeSignals } from '../signals.js';
import type { Node, NodeOf } from '../syntax/tree.js';
import { LoopJump } from '../unwinding.js';
import { runInBackground, runInChild } from './children.js';
import { runPipeline } from './pipes.js';
import { redirect } from './redirections.js';
import { rememberCommandsOf } from './search.js';
import { runSimple } from './simple-command.js';

/** Where a command stands among the others. */
export interface Position {
  /** Whether set -e applies. It does not in a condition. */
  readonly mustSucceed: boolean;
  /** The last command of a child process needs no process of its own. */
  readonly isLast: boolean;
}

const CONDITION: Position = { mustSucceed: false, isLast: false };

/** Runs a command, and leaves its status in the shell. */
export function* execute(shell: Shell, node: Node | undefined, position: Position): Sleeping<void> {
  if (!node || shell.options.has('n')) return;
  yield* shell.self.breathe();
  if (node.kind === 'simple') shell.status = yield* runSimple(shell, node, position);
  else yield* nested(runCompound(shell, node, position));
  if (shell.self.caught.size > 0) yield* takeSignals(shell);
}

/** For eval, "." and traps. All of the text is parsed before any of it runs. */
export function* runText(shell: Shell, text: ByteString, mustSucceed: boolean): Sleeping<void> {
  const node = yield* parseText(shell, text);
  if (node) yield* nested(execute(shell, node, { mustSucceed, isLast: false }));
  else shell.status = 0;
}

function* runCompound(
  shell: Shell,
  node: Exclude<Node, { kind: 'simple' }>,
  position: Position,
): Sleeping<void> {
  const notLast = { ...position, isLast: false };
  const inChild = { ...position, isLast: true };
  switch (node.kind) {
    case 'sequence':
      for (const command of node.commands)
        yield* execute(shell, command, command === node.commands.at(-1) ? position : notLast);
      return;
    case 'and-or':
      yield* execute(shell, node.first, CONDITION);
      for (const link of node.rest) {
        if ((shell.status === 0) === (link.operator === '&&'))
          yield* execute(shell, link.command, link === node.rest.at(-1) ? position : CONDITION);
      }
      return;
    case 'if':
      return yield* runIf(shell, node, position);
    case 'case':
      return yield* runCase(shell, node, position);
    case 'while':
    case 'until':
      return yield* runWhile(shell, node, notLast);
    case 'for':
      return yield* runFor(shell, node, notLast);
    case 'function':
      shell.variables.define(node.name, node.body);
      if (shell.options.has('h')) yield* rememberCommandsOf(shell, node.body);
      shell.status = 0;
      return;
    case 'background':
      return yield* runInBackground(shell, (child) => execute(child, node.body, inChild));
    case 'pipeline':
      shell.status = yield* runInChild(shell, position, (child) =>
        runPipeline(child, node.commands, inChild),
      );
      return;
    case 'subshell':
    case 'redirected':
      shell.status = yield* runInChild(shell, position, function* (child) {
        if (node.kind === 'redirected') yield* redirect(child, node.redirections);
        yield* execute(child, node.body, inChild);
      });
  }
}

function* runIf(shell: Shell, { branches, otherwise }: NodeOf<'if'>, position: Position): Sleeping<void> {
  for (const { condition, body } of branches) {
    yield* execute(shell, condition, CONDITION);
    if (shell.status === 0) return yield* execute(shell, body, position);
  }
  if (otherwise) yield* execute(shell, otherwise, position);
  else shell.status = 0;
}

function* runCase(shell: Shell, { subject, choices }: NodeOf<'case'>, position: Position): Sleeping<void> {
  const text = yield* expandToText(shell, subject);
  for (const { patterns, body } of choices) {
    for (const word of patterns.toReversed()) {
      const pattern = yield* substitute(shell, word);
      if (matchesWildcards(pattern, text) || unmark(pattern) === text)
        return yield* execute(shell, body, position);
    }
  }
}

/** Repeats `turn` until it answers false or breaks. */
function* loop(shell: Shell, turn: () => Sleeping<boolean>): Sleeping<void> {
  for (let goesOn = true; goesOn && !shell.options.has('n');) {
    shell.loopDepth++;
    try {
      goesOn = yield* turn();
    } catch (error) {
      if (!(error instanceof LoopJump) || --error.levels > 0) throw error;
      goesOn = error.kind === 'continue';
      shell.status = 0;
      if (shell.self.caught.size > 0) yield* takeSignals(shell);
    } finally {
      shell.loopDepth--;
    }
  }
}

function runWhile(shell: Shell, node: NodeOf<'while' | 'until'>, position: Position): Sleeping<void> {
  let isFirst = true;
  return loop(shell, function* () {
    const statusOfBody = isFirst ? 0 : shell.status;
    isFirst = false;
    yield* execute(shell, node.condition, CONDITION);
    const goesOn = (shell.status === 0) === (node.kind === 'while');
    if (goesOn) yield* execute(shell, node.body, position);
    else shell.status = statusOfBody;
    return goesOn;
  });
}

function* runFor(shell: Shell, { name, words, body }: NodeOf<'for'>, position: Position): Sleeping<void> {
  const values = words ? yield* expandWords(shell, words) : shell.parameters;
  let count = 0;
  yield* loop(shell, function* () {
    if (count === values.length) return false;
    shell.assign(name, values[count++]);
    yield* execute(shell, body, position);
    return true;
  });
}
