import { text, textPointer } from '../bridge/c-types.js';
import { FAILED, NULL } from '../bridge/guest.js';
import { routine } from '../bridge/routine.js';
import { HeldFile } from '../stdio/opening.js';
import { STDIO } from '../stdio/stream.js';
import { variable } from '../bridge/variable.js';

const LINE_SIZE = 80;
const HOLDER = variable({ number: 50, symbol: 'defopen_stream', size: 2 });
const LINE = variable({ number: 51, symbol: 'defread_line', size: LINE_SIZE });

export const defopen = routine({
  number: 220,
  args: { path: textPointer },
  uses: [HOLDER, ...STDIO],
  *run(guest, { path }) {
    const file = new HeldFile(guest, HOLDER);
    yield* file.close();
    return path === NULL || (yield* file.open(guest.text(path))) ? 0 : FAILED;
  },
});

export const defread = routine({
  number: 221,
  args: { prefix: text },
  result: textPointer,
  uses: [HOLDER, LINE, ...STDIO],
  *run(guest, { prefix }) {
    const { stream } = new HeldFile(guest, HOLDER);
    if (!stream) return NULL;
    yield* stream.rewind();
    // A line that is too long ends the search.
    for (let line; (line = yield* stream.read(LINE_SIZE - 1, true)).endsWith('\n');) {
      if (!line.startsWith(prefix)) continue;
      return guest.setText(guest.addressOf(LINE), line.slice(prefix.length, -1));
    }
    return NULL;
  },
});
