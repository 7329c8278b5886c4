/** At a terminal, `pager` shows each `document` on the `screen` as the `keyboard` asks. Elsewhere they are copied. */
import { SIGINT, SIGQUIT } from '../../../abi/signals.js';
import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { CBAUD } from '../../../tty/termio.js';
import { STDIN, STDOUT } from '../../runtime/calls.js';
import type { Command, CommandProcess } from '../../runtime/command.js';
import { CommandError, UsageError } from '../../runtime/errors.js';
import { describeTerminal } from '../../system/clear.js';
import { Matcher } from '../patterns/matching.js';
import { parsePattern } from '../patterns/parsing.js';
import { Document, openDocument } from './document.js';
import { findKeyboard, Quit, type Keyboard } from './keyboard.js';
import { Pager } from './pager.js';
import { Screen } from './screen.js';
import { FAILED, readSettings, USAGE, type Settings } from './settings.js';

/** The files in turn. Standard input, unless it is a terminal, comes before them and has no name. */
class Series {
  status = 0;

  constructor(
    private readonly self: CommandProcess,
    readonly names: readonly (ByteString | undefined)[],
  ) {}

  *open(index: number): Sleeping<Document | undefined> {
    const { self, names } = this;
    const name = names[index];
    const document = name === undefined ? new Document(self, self.stdin) : yield* openDocument(self, name);
    if (!document) this.status = FAILED;
    return document;
  }

  hasHeading({ name }: Document): boolean {
    return name !== undefined && this.names.length > 1;
  }
}

function* goToStart(self: CommandProcess, document: Document, start: Settings['start']): Sleeping<void> {
  if (typeof start === 'number') return yield* document.skip(start - 1);
  const parsed = parsePattern(start);
  if (!parsed) throw new UsageError('Regular expression botch', FAILED);
  if (!(yield* document.search(new Matcher(parsed.pattern), 1)))
    yield* self.printError('Pattern not found\n');
}

function* copyAll(self: CommandProcess, series: Series, { start }: Settings): Sleeping<void> {
  for (let index = 0, isFirst = true; index < series.names.length; index++) {
    const document = yield* series.open(index);
    if (!document) continue;
    if (isFirst) yield* goToStart(self, document, start);
    isFirst = false;
    if (series.hasHeading(document)) yield* self.stdout.write(document.heading);
    for (let line; (line = yield* document.peek()); document.advance()) yield* self.stdout.write(line);
    yield* document.close();
  }
}

function* pageAll(series: Series, pager: Pager, screen: Screen): Sleeping<void> {
  const { names } = series;
  const firstFile = Number(names[0] === undefined);
  for (let index = 0, isFirst = true; index < names.length;) {
    const document = yield* series.open(index);
    const step = document && (yield* pager.page(document, isFirst, series.hasHeading(document)));
    if (document) yield* document.close();
    isFirst &&= !document;
    const last = names.length - 1;
    if (step === undefined || (step > 0 && index === last)) index++;
    else {
      index = Math.max(Math.min(index + step, last), firstFile);
      yield* screen.print(`\n...Skipping\n...Skipping ${step > 0 ? '' : 'back '}to file ${names[index]}\n\n`);
    }
  }
}

/** A terminal that is not known is taken for the plainest. */
function* terminalEntry(self: CommandProcess): Sleeping<ByteString> {
  try {
    return yield* describeTerminal(self, self.getenv('TERM') ?? 'dumb');
  } catch (error) {
    if (error instanceof CommandError) return '';
    throw error;
  }
}

function* atTerminal(
  self: CommandProcess,
  series: Series,
  settings: Settings,
  keyboard: Keyboard,
): Sleeping<void> {
  const screen = new Screen(
    self,
    yield* terminalEntry(self),
    keyboard.usualModes.control & CBAUD,
    settings.flags,
  );
  const pager = new Pager(self, settings, screen, keyboard);
  yield* keyboard.take();
  try {
    yield* pageAll(series, pager, screen);
    if (settings.flags.has('w')) yield* pager.waitAtEnd();
  } catch (error) {
    // A signal makes whatever call it interrupts fail.
    if (!(error instanceof Quit) && self.caught.size === 0) throw error;
  } finally {
    yield* keyboard.release();
  }
  yield* screen.print('');
  // An interrupt is one of the ways to leave. Another signal does what it would have done.
  for (const signal of [...self.caught].filter((each) => each !== SIGINT && each !== SIGQUIT)) {
    yield* self.flush();
    yield* self.signal(signal, 'default');
    yield* self.kill(yield* self.getpid(), signal);
  }
}

export const more: Command = function* (self) {
  const settings = readSettings(self);
  const series = new Series(self, [
    ...((yield* self.isTerminal(STDIN)) ? [] : [undefined]),
    ...settings.files,
  ]);
  if (series.names.length === 0) throw new UsageError(USAGE, FAILED);
  const keyboard = (yield* self.isTerminal(STDOUT)) ? yield* findKeyboard(self) : undefined;
  yield* keyboard ? atTerminal(self, series, settings, keyboard) : copyAll(self, series, settings);
  return series.status;
};
