// Reading and running commands, a line at a time.
import type { Sleeping } from '../../base/wait-queue.js';
import { recoverFrom } from './ending.js';
import { tokensOf } from './input.js';
import { MailWatch } from './mail.js';
import { execute } from './run/execute.js';
import type { Shell } from './shell.js';
import type { LineSource } from './syntax/lexer.js';
import { parseLine } from './syntax/parser.js';
import type { Tokens } from './syntax/tokens.js';

/** For set -v. */
function echoing(shell: Shell, source: LineSource): LineSource {
  return function* () {
    const line = yield* source();
    if (line !== undefined && shell.options.has('v')) yield* shell.say(line);
    return line;
  };
}

/** Answers whether there may be more. */
function* runLine(shell: Shell, tokens: Tokens): Sleeping<boolean> {
  const line = yield* parseLine(tokens);
  shell.isLineChecked = shell.options.has('e');
  yield* execute(shell, line, { mustSucceed: shell.isLineChecked, isLast: false });
  return tokens.current.kind !== 'end' && !shell.options.has('t');
}

/** Stops at the first error. */
export function* runScript(shell: Shell, source: LineSource): Sleeping<void> {
  const tokens = tokensOf(shell, echoing(shell, source));
  while (yield* runLine(shell, tokens));
}

export function* runInteractively(shell: Shell, source: LineSource): Sleeping<void> {
  const mail = new MailWatch(shell);
  for (let goesOn = true; goesOn;) {
    let prompt = 'PS1';
    // The tokens are new each time, so an error leaves nothing of its line behind.
    const tokens = tokensOf(
      shell,
      echoing(shell, function* () {
        yield* shell.say(shell.variables.valueOf(prompt) ?? '');
        prompt = 'PS2';
        return yield* source();
      }),
    );
    try {
      yield* mail.check();
      goesOn = yield* runLine(shell, tokens);
    } catch (error) {
      shell.status = yield* recoverFrom(shell, error);
      goesOn = tokens.current.kind !== 'end' && !shell.options.has('e');
    }
  }
}
