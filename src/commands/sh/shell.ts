import { EBADF, EPIPE, Errno } from '../../abi/errno.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { STDERR, STDOUT } from '../runtime/calls.js';
import type { CommandProcess } from '../runtime/command.js';
import { attempt, errorText } from '../runtime/errors.js';
import type { Remembered } from './run/search.js';
import { parseNumber, ShellError } from './unwinding.js';
import { Variables } from './variables.js';

/** The state of one shell process. */
export class Shell {
  variables = new Variables();
  /** The letters of those that are on. */
  options = new Set<string>();
  /** $0 */
  name: ByteString | undefined;
  /** $1 and the rest. */
  parameters: readonly ByteString[] = [];
  /** $? */
  status = 0;
  /** $$, which is the same in a subshell. */
  pid = 0;
  /** $! */
  lastBackground: number | undefined;
  /** Of the last `...` in the present command, which is the command's own if it has no other. */
  substitutionStatus = 0;

  isInteractive = false;
  isRestricted = false;
  isSubshell = false;
  /** Whether set -e was on when the present line was read. It takes hold only from the next. */
  isLineChecked = false;
  loopDepth = 0;
  functionDepth = 0;

  /** By signal, with 0 for the exit. */
  traps = new Map<number, ByteString>();
  /** No trap is taken for these. */
  ignoredAtStart = new Set<number>();
  /** Where commands were found. */
  remembered = new Map<ByteString, Remembered>();
  /** The path by which cd reached the working directory. */
  directory: ByteString | undefined;
  /** Processes started with "&", and not yet waited for. */
  background = new Set<number>();
  /** Descriptors that the shell keeps for itself, and its children close. */
  privateFiles = new Set<number>();

  constructor(public self: CommandProcess) {}

  /** The state that a child starts with. It has yet to be given a `self` of its own. */
  copyForChild(): Shell {
    return Object.assign(new Shell(this.self), this, {
      variables: this.variables.copy(),
      options: new Set(this.options),
      traps: this.trapsOfChild(),
      ignoredAtStart: new Set(this.ignoredAtStart),
      remembered: new Map(this.remembered),
      background: new Set(),
      privateFiles: new Set(this.privateFiles),
      isSubshell: true,
    });
  }

  /** Only the signals that are ignored stay so. */
  trapsOfChild(): Map<number, ByteString> {
    return new Map([...this.traps].filter(([, action]) => action === ''));
  }

  assign(name: ByteString, value: ByteString): void {
    if (name === 'PATH' || name === 'SHELL') this.refuseIfRestricted(name);
    if (name === 'MAILCHECK') parseNumber(value);
    this.variables.set(name, value);
    if (name === 'PATH') this.remembered.clear();
  }

  refuseIfRestricted(subject: ByteString): void {
    if (this.isRestricted) throw new ShellError(subject, 'restricted');
  }

  /** Writes a built-in's output, and answers its status. Output that was closed with >&- is not missed. */
  *print(text: ByteString, descriptor = STDOUT): Sleeping<number> {
    const failure = yield* attempt(this.self.write(descriptor, text));
    if (!(failure instanceof Errno) || failure === EBADF) return 0;
    if (failure !== EPIPE) yield* this.complain(`write error: ${errorText(failure)}`);
    return 1;
  }

  /** Writes a prompt, a trace or a message. */
  *say(text: ByteString): Sleeping<void> {
    yield* attempt(this.self.write(STDERR, text));
  }

  *report(error: ShellError): Sleeping<void> {
    if (!error.isReported) yield* this.complain(error.message);
    error.isReported = true;
  }

  complain(message: ByteString): Sleeping<void> {
    return this.say(
      this.isInteractive || this.name === undefined ? `${message}\n` : `${this.name}: ${message}\n`,
    );
  }
}
