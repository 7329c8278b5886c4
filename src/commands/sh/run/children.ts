// Making child processes, and waiting for them.
import { EAGAIN, EINTR, Errno } from '../../../abi/errno.js';
import { O_RDONLY } from '../../../abi/flags.js';
import { SIGINT, SIGQUIT } from '../../../abi/signals.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { STDIN } from '../../runtime/calls.js';
import { attempt } from '../../runtime/errors.js';
import type { ChildStatus } from '../../runtime/process-calls.js';
import { runToExit } from '../ending.js';
import type { Shell } from '../shell.js';
import { checkInterrupt, ignoreForGood, interruptibly, noteSignals } from '../signals.js';
import { Exit, ShellError } from '../unwinding.js';
import type { Position } from './execute.js';
import { moveDescriptor, openFile } from './redirections.js';

/** What a child does. It exits with the status that this leaves in it. */
export type ChildWork = (child: Shell) => Sleeping<void>;

/** Signal n is at index n - 1. An interrupt and a broken pipe get only a newline. */
// prettier-ignore
const DEATHS = [
  'Hangup', '', 'Quit', 'Illegal instruction', 'Trace/BPT trap', 'abort', 'EMT trap', 'Floating exception',
  'Killed', 'Bus error', 'Memory fault', 'Bad system call', '', 'Alarm call', 'Terminated', 'Signal 16',
  'Signal 17', 'Child death', 'Power Fail', 'Poll',
];
const SIGNAL_STATUS = 128;

export function* startChild(shell: Shell, work: ChildWork): Sleeping<number> {
  const child = shell.copyForChild();
  function* life(): Sleeping<void> {
    for (const descriptor of child.privateFiles) yield* attempt(child.self.close(descriptor));
    child.privateFiles.clear();
    yield* work(child);
  }
  for (;;) {
    const pid = yield* attempt(shell.self.fork((self) => runToExit(Object.assign(child, { self }), life())));
    if (!(pid instanceof Errno)) return pid;
    if (pid !== EAGAIN) throw new ShellError(undefined, 'cannot fork: no swap space');
    // A background job that has ended holds its place in the process table until it is waited for.
    const ended = shell.background.size > 0 ? yield* interruptibly(shell, () => shell.self.wait()) : pid;
    checkInterrupt(shell);
    if (ended instanceof Errno) throw new ShellError(undefined, 'fork failed - too many processes');
    yield* noteEnd(shell, ended, false);
  }
}

/** Answers the child's status. */
export function* runInChild(shell: Shell, position: Position, work: ChildWork): Sleeping<number> {
  if (position.isLast) {
    shell.traps = shell.trapsOfChild();
    yield* work(shell);
    return shell.status;
  }
  return checkSuccess(shell, position.mustSucceed, yield* waitFor(shell, yield* startChild(shell, work)));
}

/** set -e heeds only processes. A built-in that fails, test included, does not end the shell. */
export function checkSuccess(shell: Shell, mustSucceed: boolean, status: number): number {
  if (status !== 0 && mustSucceed && shell.options.has('e')) throw new Exit(status);
  return status;
}

export function* runInBackground(shell: Shell, work: ChildWork): Sleeping<void> {
  const pid = yield* startChild(shell, function* (child) {
    for (const signal of [SIGINT, SIGQUIT]) yield* ignoreForGood(child, signal);
    yield* moveDescriptor(child, yield* openFile(child, '/dev/null', O_RDONLY), STDIN);
    yield* work(child);
  });
  shell.background.add(pid);
  shell.lastBackground = pid;
  shell.status = 0;
  if (shell.isInteractive && !shell.isSubshell) yield* shell.say(`${pid}\n`);
}

function* noteEnd(
  shell: Shell,
  { pid, code, signal, dumpedCore }: ChildStatus,
  isAwaited: boolean,
): Sleeping<number> {
  shell.background.delete(pid);
  if (signal === 0) return code;
  const death = DEATHS[signal - 1];
  const who = isAwaited && shell.isInteractive ? '' : `${pid} `;
  yield* death ? shell.complain(`${who}${death}${dumpedCore ? ' - core dumped' : ''}`) : shell.say('\n');
  return SIGNAL_STATUS + signal;
}

/** For a command in the foreground. An interrupt or a trap waits until it has ended. */
export function* waitFor(shell: Shell, pid: number): Sleeping<number> {
  for (;;) {
    noteSignals(shell);
    const ended = yield* attempt(shell.self.wait());
    if (ended === EINTR) continue;
    if (ended instanceof Errno) return 0;
    const status = yield* noteEnd(shell, ended, ended.pid === pid);
    if (ended.pid === pid) return status;
  }
}

/** For `wait`, which a signal cuts short. It waits for all of the children, unless `pid` is among them. */
export function* waitForBackground(shell: Shell, pid: number | undefined): Sleeping<number> {
  for (;;) {
    const ended = yield* interruptibly(shell, () => shell.self.wait());
    if (ended instanceof Errno) return 0;
    const status = yield* noteEnd(shell, ended, ended.pid === pid);
    if (ended.pid === pid) return status;
  }
}
