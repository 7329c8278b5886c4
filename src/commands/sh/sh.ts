// The Bourne shell, as SCO XENIX 286 2.3 has it. This file reads its arguments. session.ts then takes a line at a
// time from input.ts, syntax/ makes a tree of it, and run/ walks the tree. Words stay as they were written until
// expansion/ turns them into arguments. shell.ts holds all of the state, so that a fork is one copy. Errors, exit,
// return and break are thrown (unwinding.ts), and caught by a prompt or by ending.ts.
import { Errno } from '../../abi/errno.js';
import { O_RDONLY } from '../../abi/flags.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { STDERR, STDIN } from '../runtime/calls.js';
import type { Command } from '../runtime/command.js';
import { attempt } from '../runtime/errors.js';
import { recoverFrom, runToExit } from './ending.js';
import { linesOfFile, linesOfText } from './input.js';
import { applyOptions, isOptionWord } from './options.js';
import { openFile, privateCopy } from './run/redirections.js';
import { runInteractively, runScript } from './session.js';
import { Shell } from './shell.js';
import { catchSignals } from './signals.js';
import { ShellError } from './unwinding.js';

/** login leaves the shell in the home directory, and that is where XENIX looks for the second. */
const PROFILES = ['/etc/profile', '.profile'];

function setDefaults(shell: Shell, defaults: Record<string, ByteString>): void {
  for (const [name, value] of Object.entries(defaults))
    shell.assign(name, shell.variables.valueOf(name) ?? value);
}

function* begin(shell: Shell, environment: readonly ByteString[]): Sleeping<void> {
  yield* catchSignals(shell);
  shell.pid = yield* shell.self.getpid();
  shell.variables.inherit(environment);
  setDefaults(shell, { IFS: ' \t\n', MAILCHECK: '600' });
}

/** Takes over the descriptor. */
function* runFile(shell: Shell, opened: number): Sleeping<void> {
  const descriptor = (yield* privateCopy(shell, opened))!;
  yield* shell.self.close(opened);
  try {
    yield* runScript(shell, linesOfFile(shell, descriptor));
  } finally {
    shell.privateFiles.delete(descriptor);
    yield* shell.self.close(descriptor);
  }
}

/** An error or an interrupt ends only the file that it is in. */
function* runProfiles(shell: Shell): Sleeping<void> {
  for (const path of PROFILES) {
    const descriptor = yield* attempt(shell.self.open(path));
    try {
      if (!(descriptor instanceof Errno)) yield* runFile(shell, descriptor);
    } catch (error) {
      shell.status = yield* recoverFrom(shell, error);
    }
  }
}

/** Answers the string after -c. */
function takeArguments(
  shell: Shell,
  [ownName = 'sh', ...args]: readonly ByteString[],
): ByteString | undefined {
  const { options } = shell;
  const optionWord = isOptionWord(args[0]) ? args.shift()! : '--';
  applyOptions(options, optionWord, 'sh');
  if (options.has('c') && args.length === 0) throw new ShellError(optionWord, 'bad option(s)');
  const command = options.has('c') ? args.shift() : undefined;
  if (args.length === 0) options.add('s');
  shell.name = options.has('s') ? ownName : args.shift();
  shell.parameters = args;
  return command;
}

function* runShell(shell: Shell): Sleeping<void> {
  const { self, options } = shell;
  const command = takeArguments(shell, self.args);
  yield* begin(shell, self.environment);
  // Any "r" in the last component will do.
  const isRestricted = [self.args[0], self.getenv('SHELL')].some((path) => /r[^/]*$/.test(path ?? ''));
  if (self.args[0]?.startsWith('-')) yield* runProfiles(shell);
  shell.isRestricted = isRestricted || options.has('r');

  if (command !== undefined) return yield* runScript(shell, linesOfText(shell, command));
  if (!options.has('s')) return yield* runFile(shell, yield* openFile(shell, shell.name!, O_RDONLY));
  const isAtTerminal = (yield* self.isTerminal(STDERR)) && (yield* self.isTerminal(STDIN));
  shell.isInteractive = options.has('i') || (isAtTerminal && !options.has('t'));
  if (!shell.isInteractive) return yield* runScript(shell, linesOfFile(shell, STDIN));
  setDefaults(shell, { PS1: (yield* self.ids()).euid === 0 ? '# ' : '$ ', PS2: '> ' });
  yield* runInteractively(shell, linesOfFile(shell, STDIN));
}

/** In place of exec, for a file of commands. The new shell keeps the functions, and is never restricted. */
export function* runAsScript(
  old: Shell,
  path: ByteString,
  [name, ...args]: readonly ByteString[],
): Sleeping<never> {
  const shell = Object.assign(new Shell(old.self), {
    name,
    parameters: args,
    traps: old.trapsOfChild(),
    variables: old.variables.onlyFunctions(),
  });
  for (const descriptor of old.privateFiles) yield* shell.self.close(descriptor);
  function* life(): Sleeping<void> {
    yield* begin(shell, old.variables.environment());
    yield* runFile(shell, yield* openFile(shell, path, O_RDONLY));
  }
  return yield* shell.self.exit(yield* runToExit(shell, life()));
}

export const sh: Command = (self) => {
  const shell = new Shell(self);
  return runToExit(shell, runShell(shell));
};
