import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { pointer, rest, text } from '../bridge/c-types.js';
import type { CType } from '../bridge/c-types.js';
import { formatFrom } from './formatting.js';
import { routine } from '../bridge/routine.js';
import type { Routine } from '../bridge/routine.js';
import { scan, textSource } from './scanning.js';
import { EOF, IN_ERROR, STDIN, STDIO, STDOUT, stream, streamNumbered } from './stream.js';
import type { Stream } from './stream.js';

const uses = STDIO;
const argumentList = { ...pointer, spelling: 'va_list' };

function* print(stream: Stream, format: ByteString, list: number): Sleeping<number> {
  const output = formatFrom(stream.guest, format, list);
  yield* stream.write(output);
  return stream.has(IN_ERROR) ? EOF : output.length;
}

/** printf, fprintf and sprintf, with their arguments in line or in a va_list. */
function printers(first: number, list: CType<number>): Routine[] {
  return [
    routine({
      number: first,
      args: { format: text, list },
      uses,
      run: (guest, { format, list }) => print(streamNumbered(guest, STDOUT), format, list),
    }),
    routine({
      number: first + 1,
      args: { stream, format: text, list },
      uses,
      run: (_, { stream, format, list }) => print(stream, format, list),
    }),
    routine({
      number: first + 2,
      args: { buffer: pointer, format: text, list },
      run(guest, { buffer, format, list }) {
        const output = formatFrom(guest, format, list);
        guest.setText(buffer, output);
        return output.length;
      },
    }),
  ];
}

export const [printf, fprintf, sprintf] = printers(40, rest);
export const [vprintf, vfprintf, vsprintf] = printers(43, argumentList);

export const scanf = routine({
  number: 46,
  args: { format: text, targets: rest },
  uses,
  run: (guest, { format, targets }) => scan(guest, streamNumbered(guest, STDIN), format, targets),
});

export const fscanf = routine({
  number: 47,
  args: { stream, format: text, targets: rest },
  uses,
  run: (guest, { stream, format, targets }) => scan(guest, stream, format, targets),
});

export const sscanf = routine({
  number: 48,
  args: { input: text, format: text, targets: rest },
  run: (guest, { input, format, targets }) => scan(guest, textSource(input), format, targets),
});
