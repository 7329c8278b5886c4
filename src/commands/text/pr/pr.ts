/** `source` cuts a file into lines, `pages` arranges them, and `row` sees to the blanks and tabs. */
import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { asctime } from '../../../libc-shim/time/calendar.js';
import { STDOUT } from '../../runtime/calls.js';
import type { Command, CommandProcess } from '../../runtime/command.js';
import { localClock } from '../../system/local-clock.js';
import { closeInput, openInput, unlessDash } from '../input.js';
import { Pages } from './pages.js';
import { FAILED, readSettings, type Settings } from './settings.js';
import { Source } from './source.js';

/** A listing of one file bears its name and date. Any other has no name, and the present time. */
function* headingOf(self: CommandProcess, { title, order }: Settings, first: Source): Sleeping<ByteString> {
  const name = order === 'merged' ? undefined : first.name;
  const time = name === undefined ? yield* self.time() : (yield* self.fstat(first.input.descriptor)).mtime;
  const date = asctime((yield* localClock(self)).localTime(time)).replace(/^\w+ (.*):\d\d( \d+)\n/, '$1$2');
  return `${date}  ${title ?? name ?? ''}`;
}

export const pr: Command = function* (self) {
  const settings = readSettings(self.args);
  const { files, flags, order } = settings;
  const pauses = (flags.has('p') || flags.has('f')) && (yield* self.isTerminal(STDOUT));
  const keyboard = pauses ? yield* openInput(self, '/dev/tty') : undefined;
  let status = 0;
  for (const names of order === 'merged' ? [files] : files.map((name) => [name])) {
    const sources: Source[] = [];
    for (const name of names.map(unlessDash)) {
      const input = yield* openInput(self, name);
      const source = input && new Source(input, name);
      if (source && (order === 'merged' || !(yield* source.isAtEnd()))) {
        sources.push(source);
        continue;
      }
      if (input) yield* closeInput(self, input);
      if (!flags.has('r')) yield* self.warn(input ? `${name ?? ''} -- empty file` : `can't open ${name}`);
      status = FAILED;
    }
    if (sources.length < names.length) continue;
    yield* new Pages(self, settings, sources, keyboard).print(yield* headingOf(self, settings, sources[0]));
    for (const { input } of sources) yield* closeInput(self, input);
  }
  return status;
};
