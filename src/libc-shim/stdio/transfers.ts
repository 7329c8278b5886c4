import { fromByteString, toByteString } from '../../base/bytes.js';
import { int, pointer, text, textPointer, unsigned } from '../bridge/c-types.js';
import { NULL } from '../bridge/guest.js';
import { routine } from '../bridge/routine.js';
import { AT_END, EOF, IN_ERROR, STDIN, STDIO, STDOUT, stream, streamNumbered } from './stream.js';

const uses = STDIO;
const SEGMENT_LIMIT = 0x10000;

export const fgetc = routine({ number: 20, args: { stream }, uses, run: (_, { stream }) => stream.get() });
export const getc = { ...fgetc, number: 21 };
/** What the getc macro calls when the buffer is empty. */
export const _filbuf = { ...fgetc, number: 22 };
export const getchar = routine({ number: 23, uses, run: (guest) => streamNumbered(guest, STDIN).get() });

export const fputc = routine({
  number: 24,
  args: { character: int, stream },
  uses,
  run: (_, { character, stream }) => stream.put(character),
});
export const putc = { ...fputc, number: 25 };
/** What the putc macro calls when the buffer is full. */
export const _flsbuf = { ...fputc, number: 26 };

export const putchar = routine({
  number: 27,
  args: { character: int },
  uses,
  run: (guest, { character }) => streamNumbered(guest, STDOUT).put(character),
});

export const ungetc = routine({
  number: 28,
  args: { character: int, stream },
  uses,
  run: (_, { character, stream }) => stream.unget(character),
});

export const getw = routine({
  number: 29,
  args: { stream },
  uses,
  *run(_, { stream }) {
    const word = (yield* stream.get()) | ((yield* stream.get()) << 8);
    return stream.has(AT_END) ? EOF : (word << 16) >> 16;
  },
});

export const putw = routine({
  number: 30,
  args: { word: int, stream },
  uses,
  *run(_, { word, stream }) {
    yield* stream.write(String.fromCharCode(word & 0xff, (word >> 8) & 0xff));
    return stream.has(IN_ERROR) ? EOF : 0;
  },
});

export const gets = routine({
  number: 31,
  args: { buffer: pointer },
  result: textPointer,
  uses,
  *run(guest, { buffer }) {
    const line = yield* streamNumbered(guest, STDIN).read(SEGMENT_LIMIT, true);
    return line === '' ? NULL : guest.setText(buffer, line.replace(/\n$/, ''));
  },
});

export const fgets = routine({
  number: 32,
  args: { buffer: pointer, size: int, stream },
  result: textPointer,
  uses,
  *run(guest, { buffer, size, stream }) {
    const line = yield* stream.read(size - 1, true);
    return line === '' && size > 1 ? NULL : guest.setText(buffer, line);
  },
});

const NEWLINE = 10;

export const puts = routine({
  number: 33,
  args: { text },
  uses,
  *run(guest, { text }) {
    return (yield* streamNumbered(guest, STDOUT).write(`${text}\n`)) > text.length ? NEWLINE : EOF;
  },
});

export const fputs = routine({
  number: 34,
  args: { text, stream },
  uses,
  *run(_, { text, stream }) {
    return (yield* stream.write(text)) === text.length ? text.charCodeAt(text.length - 1) || 0 : EOF;
  },
});

const items = { buffer: pointer, size: unsigned, count: unsigned, stream };

export const fread = routine({
  number: 35,
  args: items,
  uses,
  *run(guest, { buffer, size, count, stream }) {
    const bytes = fromByteString(yield* stream.read(Math.min(size * count, SEGMENT_LIMIT)));
    guest.setBytes(buffer, bytes);
    return size && Math.floor(bytes.length / size);
  },
});

export const fwrite = routine({
  number: 36,
  args: items,
  uses,
  *run(guest, { buffer, size, count, stream }) {
    const written = yield* stream.write(toByteString(guest.bytes(buffer, size * count)));
    return size && Math.floor(written / size);
  },
});
