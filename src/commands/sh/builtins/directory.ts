import { Errno } from '../../../abi/errno.js';
import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { STDIN } from '../../runtime/calls.js';
import { attempt } from '../../runtime/errors.js';
import { isSameFile, workingDirectory } from '../pwd.js';
import { alongPath, forgetRelativePaths } from '../run/search.js';
import type { Shell } from '../shell.js';
import { checkInterrupt } from '../signals.js';
import { ShellError } from '../unwinding.js';
import { readLine } from './read.js';
import { correctSpelling } from './spelling.js';

/** The path that cd took, while that still holds: it needs no leave to read the directories above. */
export function* currentDirectory(shell: Shell): Sleeping<ByteString> {
  const { self, directory } = shell;
  if (directory && isSameFile(yield* attempt(self.stat(directory)), yield* attempt(self.stat('.'))))
    return directory;
  return (shell.directory = yield* workingDirectory(self));
}

function follow(from: ByteString | undefined, path: ByteString): ByteString | undefined {
  const start = path.startsWith('/') ? '' : from;
  if (start === undefined) return undefined;
  const names: ByteString[] = [];
  for (const name of `${start}/${path}`.split('/')) {
    if (name === '..') names.pop();
    else if (name !== '' && name !== '.') names.push(name);
  }
  return `/${names.join('/')}`;
}

function* enter(shell: Shell, path: ByteString): Sleeping<boolean> {
  if ((yield* attempt(shell.self.chdir(path))) instanceof Errno) return false;
  shell.directory = follow(shell.directory, path);
  forgetRelativePaths(shell);
  return true;
}

function* offerCorrection(shell: Shell, paths: readonly ByteString[]): Sleeping<boolean> {
  for (const path of paths) {
    const corrected = yield* correctSpelling(shell.self, path);
    if (corrected === undefined || corrected === path) continue;
    yield* shell.say(`cd ${corrected}? `);
    const answer = yield* readLine(shell);
    checkInterrupt(shell);
    if (answer === '' || /^\s*n/i.test(answer) || !(yield* enter(shell, corrected))) return false;
    yield* shell.say('ok\n');
    return true;
  }
  return false;
}

export function* cd(shell: Shell, [operand]: readonly ByteString[]): Sleeping<number | void> {
  shell.refuseIfRestricted('cd');
  const name = operand ?? shell.variables.valueOf('HOME');
  if (name === undefined) throw new ShellError(undefined, 'no home directory');
  const isSearchedFor = !/^\.{0,2}(\/|$)/.test(name);
  const paths = alongPath((isSearchedFor && shell.variables.valueOf('CDPATH')) || '', name);
  for (const path of paths) {
    if (!(yield* enter(shell, path))) continue;
    return shell.isInteractive && path !== name ? yield* shell.print(`${path}\n`) : undefined;
  }
  const mayAsk = shell.isInteractive && !shell.isSubshell && (yield* shell.self.isTerminal(STDIN));
  if (!mayAsk || !(yield* offerCorrection(shell, paths))) throw new ShellError(name, 'bad directory');
}
