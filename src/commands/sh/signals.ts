// The shell catches nearly every signal, and acts on it between commands or when it cuts a wait short.
import { EINTR, Errno } from '../../abi/errno.js';
import {
  SIGALRM,
  SIGCLD,
  SIGINT,
  SIGKILL,
  SIGNAL_NAMES,
  SIGPWR,
  SIGQUIT,
  SIGSEGV,
  SIGTERM,
} from '../../abi/signals.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { attempt } from '../runtime/errors.js';
import { runText } from './run/execute.js';
import type { Shell } from './shell.js';
import { Exit, Interrupt, ShellError } from './unwinding.js';

const ON_EXIT = 0;
/** $? after an interrupt. As an exit status it is 208. */
const INTERRUPTED_STATUS = 2000;

const NEVER_CAUGHT = [SIGKILL, SIGSEGV, SIGCLD, SIGPWR];
const CAUGHT = SIGNAL_NAMES.map((_, index) => index + 1).filter((signal) => !NEVER_CAUGHT.includes(signal));
/** With no trap, these wait for the present command to end, and then abandon the rest. The others exit at once. */
const INTERRUPTING = [SIGINT, SIGQUIT, SIGALRM, SIGTERM];

export function* catchSignals(shell: Shell): Sleeping<void> {
  for (const signal of CAUGHT) {
    if ((yield* attempt(shell.self.signal(signal, 'catch'))) === 'ignore')
      yield* ignoreForGood(shell, signal);
  }
}

export function* ignoreForGood(shell: Shell, signal: number): Sleeping<void> {
  yield* attempt(shell.self.signal(signal, 'ignore'));
  shell.self.caught.delete(signal);
  shell.ignoredAtStart.add(signal);
}

/** An empty action ignores the signal, and none restores it. */
export function* setTrap(
  shell: Shell,
  operand: ByteString,
  signal: number,
  action?: ByteString,
): Sleeping<void> {
  if (signal === SIGSEGV) throw new ShellError('bad trap', `cannot trap ${SIGSEGV}`);
  if (signal === SIGCLD || signal === SIGPWR || signal > SIGNAL_NAMES.length)
    throw new ShellError(operand, 'bad trap');
  if (action === undefined) shell.traps.delete(signal);
  else shell.traps.set(signal, action);
  if (CAUGHT.includes(signal) && !shell.ignoredAtStart.has(signal))
    yield* shell.self.signal(signal, action === '' ? 'ignore' : 'catch');
}

function isDisregarded(shell: Shell, signal: number): boolean {
  if (shell.isSubshell) return false;
  return signal === SIGQUIT || (shell.isInteractive && (signal === SIGTERM || signal === SIGALRM));
}

/** Exits if a signal calls for that. Answers whether an interrupt is waiting. */
export function noteSignals(shell: Shell): boolean {
  const { caught } = shell.self;
  let isInterrupted = false;
  for (const signal of caught) {
    if (shell.traps.has(signal)) continue;
    if (isDisregarded(shell, signal)) caught.delete(signal);
    else if (INTERRUPTING.includes(signal)) isInterrupted = true;
    else {
      caught.delete(signal);
      throw new Exit(0);
    }
  }
  return isInterrupted;
}

/** `status` is that of the command that has just ended, if one has. */
export function checkInterrupt(shell: Shell, status = 0): void {
  if (!noteSignals(shell)) return;
  for (const signal of INTERRUPTING) if (!shell.traps.has(signal)) shell.self.caught.delete(signal);
  throw new Interrupt(status || INTERRUPTED_STATUS);
}

/** Acts on the signals that have arrived. A trap leaves $? as it was. */
export function* takeSignals(shell: Shell): Sleeping<void> {
  const { status, self } = shell;
  checkInterrupt(shell, status);
  for (const signal of [...self.caught].sort((a, b) => a - b)) {
    if (!self.caught.delete(signal)) continue;
    yield* runText(shell, shell.traps.get(signal) ?? '', shell.isLineChecked);
    shell.status = status;
  }
}

/** As on XENIX, the status of the trap's last command takes the place of the shell's. */
export function* takeExitTrap(shell: Shell, status: number): Sleeping<number> {
  const action = shell.traps.get(ON_EXIT);
  shell.traps.delete(ON_EXIT);
  if (!action) return status;
  yield* runText(shell, action, shell.isLineChecked);
  return shell.status;
}

/** Makes a call that may sleep. It gives EINTR if a signal has come that there is something to do about. */
export function* interruptibly<Result>(shell: Shell, call: () => Sleeping<Result>): Sleeping<Result | Errno> {
  for (;;) {
    noteSignals(shell);
    if (shell.self.caught.size > 0) return EINTR;
    const result = yield* attempt(call());
    if (result !== EINTR) return result;
  }
}
