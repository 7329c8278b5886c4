import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { CommandError } from '../../runtime/errors.js';
import { echoOutput } from '../echo.js';
import type { Position } from '../run/execute.js';
import type { Shell } from '../shell.js';
import { testStatus } from '../test.js';
import { ShellError } from '../unwinding.js';
import { cd, currentDirectory } from './directory.js';
import { dot, evaluate, exec, exit, jump, returnFromFunction, trap, wait } from './flow.js';
import { hash, type } from './lookup.js';
import { read } from './read.js';
import { times, ulimit, umask } from './resources.js';
import { markNames, set, shift, unset } from './settings.js';

/** Answers a status, or nothing for success. `operands` lacks the built-in's own name. */
export type Builtin = (
  shell: Shell,
  operands: readonly ByteString[],
  position: Position,
) => Sleeping<number | void> | number | void;

/** What would end the command that shares this code is an error of the shell. */
function* onBehalfOf<Result>(name: string, work: Sleeping<Result>): Sleeping<Result> {
  try {
    return yield* work;
  } catch (error) {
    throw error instanceof CommandError ? new ShellError(name, error.message) : error;
  }
}

export const BUILTINS: ReadonlyMap<ByteString, Builtin> = new Map(
  Object.entries<Builtin>({
    ':': () => {},
    '.': dot,
    '[': (shell, operands) => onBehalfOf('test', testStatus(shell.self, '[', operands)),
    break: (shell, [levels]) => jump(shell, 'break', levels),
    cd,
    continue: (shell, [levels]) => jump(shell, 'continue', levels),
    echo(shell, operands) {
      const { text, descriptor } = echoOutput(operands);
      return shell.print(text, descriptor);
    },
    eval: evaluate,
    exec,
    exit,
    export: (shell, names) => markNames(shell, 'export', names),
    hash,
    newgrp: (shell, operands) => exec(shell, ['newgrp', ...operands]),
    *pwd(shell) {
      return yield* shell.print(`${yield* onBehalfOf('pwd', currentDirectory(shell))}\n`);
    },
    read,
    readonly: (shell, names) => markNames(shell, 'readonly', names),
    return: returnFromFunction,
    set,
    shift,
    test: (shell, operands) => onBehalfOf('test', testStatus(shell.self, 'test', operands)),
    times,
    trap,
    type,
    ulimit,
    umask,
    unset,
    wait,
  }),
);
