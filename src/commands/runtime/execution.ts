import { Errno } from '../../abi/errno.js';
import { encodeUtf8 } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { endProcess } from '../../process/exit.js';
import { BACK_TO_STUB } from './caller.js';
import type { Command, CommandProcess } from './command.js';
import { CommandError, errorText, TROUBLE_STATUS, UsageError } from './errors.js';

/** As for a fault of xrun's own. */
const BUG_STATUS = 125;

function describe(name: string, error: unknown): [message: string, status: number] {
  if (error instanceof UsageError) return [error.message, error.status];
  if (error instanceof CommandError) return [`${name}: ${error.message}`, error.status];
  if (error instanceof Errno) return [`${name}: ${errorText(error)}`, TROUBLE_STATUS];
  // What JavaScript throws when its stack or a string outgrows its limit.
  if (
    error instanceof RangeError &&
    /call stack|Invalid (string|array) length|allocation/.test(error.message)
  )
    return [`${name}: out of memory: the input is too large or too deeply nested`, TROUBLE_STATUS];
  return [`${name}: stopped by a bug in xrun's own ${name}: ${encodeUtf8(String(error))}`, BUG_STATUS];
}

/** The command, its last output and its exit, with whatever goes wrong in them reported. */
function* lifeOf(self: CommandProcess, command: Command): Sleeping<void> {
  let status = 0;
  const problems: string[] = [];
  const note = (error: unknown): void => {
    const [message, failure] = describe(self.name, error);
    problems.push(`${message}\n`);
    status ||= failure;
  };
  try {
    status = yield* command(self);
  } catch (error) {
    note(error);
  }
  // A writer that fails is left empty, so each round deals with one more.
  for (let flushed = false; !flushed;) {
    try {
      yield* self.flush();
      flushed = true;
    } catch (error) {
      note(error);
    }
  }
  yield* self.printError(problems.join(''));
  try {
    yield* self.exit(status);
  } catch {
    // Fault injection can make even exit fail.
    endProcess(self.process, { code: status & 0xff, signal: 0, fault: undefined });
  }
}

/** A command in the course of running. */
export class Execution {
  private readonly life: Sleeping<void>;

  constructor(
    readonly self: CommandProcess,
    command: Command,
  ) {
    this.life = lifeOf(self, command);
  }

  /** Runs the command to the end of its next call or breath, sleeping when it does. */
  *advance(): Sleeping<void> {
    let step = this.resume(() => this.life.next());
    while (!step.done && step.value !== BACK_TO_STUB) {
      let interruption: unknown;
      try {
        yield step.value;
      } catch (error) {
        interruption = error;
      }
      step = this.resume(() => (interruption ? this.life.throw(interruption) : this.life.next()));
    }
  }

  private resume<Step>(action: () => Step): Step {
    this.self.isRunning = true;
    try {
      return action();
    } finally {
      this.self.isRunning = false;
    }
  }
}
