import { int, long, nothing, pointer, text, textPointer } from '../bridge/c-types.js';
import { routine } from '../bridge/routine.js';
import { adopt, allStreams, openInto, unusedStream } from './opening.js';
import { AT_END, IN_ERROR, IN_USE, STDIO, stream, streamPointer } from './stream.js';

const opening = { result: streamPointer, uses: STDIO };
const onStream = { args: { stream }, uses: STDIO };

export const fopen = routine({
  ...opening,
  number: 1,
  args: { path: textPointer, mode: text },
  run: (guest, { path, mode }) => openInto(unusedStream(guest), path, mode),
});

export const freopen = routine({
  ...opening,
  number: 2,
  args: { path: textPointer, mode: text, stream },
  *run(_, { path, mode, stream }) {
    yield* stream.close();
    return yield* openInto(stream, path, mode);
  },
});

export const fdopen = routine({
  ...opening,
  number: 3,
  args: { descriptor: int, mode: text },
  run: (guest, { descriptor, mode }) => adopt(unusedStream(guest), descriptor, mode),
});

export const fclose = routine({ ...onStream, number: 4, run: (_, { stream }) => stream.close() });
export const fflush = routine({ ...onStream, number: 5, run: (_, { stream }) => stream.flush() });

/** What exit calls. */
export const _cleanup = routine({
  number: 6,
  result: nothing,
  uses: STDIO,
  *run(guest) {
    for (const stream of allStreams(guest)) if (stream.has(IN_USE)) yield* stream.close();
  },
});

export const setbuf = routine({
  number: 7,
  args: { stream, buffer: pointer },
  result: nothing,
  uses: STDIO,
  run: (_, { stream, buffer }) => stream.useBuffer(buffer),
});

export const fseek = routine({
  number: 8,
  args: { stream, offset: long, whence: int },
  uses: STDIO,
  run: (_, { stream, offset, whence }) => stream.seek(offset, whence),
});

export const ftell = routine({ ...onStream, number: 9, result: long, run: (_, { stream }) => stream.tell() });
export const rewind = routine({ ...onStream, number: 10, run: (_, { stream }) => stream.rewind() });
export const feof = routine({ ...onStream, number: 11, run: (_, { stream }) => stream.has(AT_END) });
export const ferror = routine({ ...onStream, number: 12, run: (_, { stream }) => stream.has(IN_ERROR) });
export const fileno = routine({ ...onStream, number: 13, run: (_, { stream }) => stream.descriptor });

export const clearerr = routine({
  ...onStream,
  number: 14,
  result: nothing,
  run: (_, { stream }) => stream.change(0, AT_END | IN_ERROR),
});
