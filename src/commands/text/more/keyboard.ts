import { Errno } from '../../../abi/errno.js';
import { SIGHUP, SIGINT, SIGQUIT, SIGTERM } from '../../../abi/signals.js';
import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { ECHO, ICANON, VERASE, VKILL, VMIN, VTIME, type Modes } from '../../../tty/termio.js';
import { optional } from '../../files/paths.js';
import { STDERR, STDIN } from '../../runtime/calls.js';
import type { CommandProcess } from '../../runtime/command.js';
import { attempt, errorText } from '../../runtime/errors.js';
import { execSearching } from '../../system/search-path.js';
import type { Screen } from './screen.js';
import { FAILED } from './settings.js';

/** They are caught, so that the terminal is left as it was found. */
const ENDING_SIGNALS = [SIGHUP, SIGINT, SIGQUIT, SIGTERM];

/** The user has asked to leave, or can no longer be asked. */
export class Quit extends Error {}

/** The terminal that keys are read from, one at a time and without echo. */
export class Keyboard {
  constructor(
    private readonly self: CommandProcess,
    private readonly descriptor: number,
    readonly usualModes: Modes,
  ) {}

  *take(): Sleeping<void> {
    for (const signal of ENDING_SIGNALS)
      if ((yield* this.self.signal(signal, 'catch')) === 'ignore') yield* this.self.signal(signal, 'ignore');
    const { local, characters } = this.usualModes;
    yield* this.self.setTermio(this.descriptor, {
      ...this.usualModes,
      local: local & ~(ICANON | ECHO),
      characters: characters.with(VMIN, 1).with(VTIME, 0),
    });
  }

  *release(): Sleeping<void> {
    yield* attempt(this.self.flush());
    yield* attempt(this.self.setTermio(this.descriptor, this.usualModes));
  }

  *key(): Sleeping<ByteString> {
    yield* this.self.flush();
    const bytes = this.self.caught.size > 0 ? undefined : yield* optional(this.self.read(this.descriptor, 1));
    if (!bytes?.length) throw new Quit();
    return bytes[0] === '\r'.charCodeAt(0) ? '\n' : String.fromCharCode(bytes[0]);
  }

  /** What is typed after `prefix`, or undefined if that is rubbed out. */
  *line(screen: Screen, prefix: ByteString): Sleeping<ByteString | undefined> {
    const { characters } = this.usualModes;
    for (let text = ''; ;) {
      yield* screen.prompt(prefix + text, false);
      const key = yield* this.key();
      if (key === '\n') return text;
      if (key.charCodeAt(0) === characters[VKILL]) text = '';
      else if (key.charCodeAt(0) !== characters[VERASE]) text += key;
      else if (text === '') return undefined;
      else text = text.slice(0, -1);
    }
  }

  /** Lends the terminal to a program until that ends. */
  *lendTo(args: readonly ByteString[]): Sleeping<void> {
    const { self, descriptor } = this;
    yield* this.release();
    const pid = yield* attempt(
      self.fork(function* (child) {
        // It must not read the text that is being shown.
        yield* attempt(child.close(STDIN));
        yield* child.dup(descriptor);
        const failure = yield* execSearching(child, args);
        child.reportMissing(args[0]);
        yield* child.warn(`cannot run ${args[0]}: ${errorText(failure)}`);
        return FAILED;
      }),
    );
    if (pid instanceof Errno) yield* self.warn(`cannot run ${args[0]}: ${errorText(pid)}`);
    // The earlier commands of a pipeline may be children too.
    else while ((yield* optional(self.wait()))?.pid !== pid);
    for (const signal of [SIGINT, SIGQUIT]) self.caught.delete(signal);
    yield* this.take();
  }
}

/** Standard input may be the text, so keys come from standard error, or failing that the process's terminal. */
export function* findKeyboard(self: CommandProcess): Sleeping<Keyboard | undefined> {
  const descriptor = (yield* self.isTerminal(STDERR)) ? STDERR : yield* optional(self.open('/dev/tty'));
  return descriptor === undefined
    ? undefined
    : new Keyboard(self, descriptor, yield* self.getTermio(descriptor));
}
