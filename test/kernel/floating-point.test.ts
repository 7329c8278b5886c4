import { expect, it } from 'vitest';
import { createSystem } from 'xrun';
import { data, segmented, text } from '../loader/build.js';

// fld1; fldz; fdivp; wait; mov bx, 7; mov ax, 1; int 5
const DIVIDE_BY_ZERO = Uint8Array.of(
  0xd9,
  0xe8,
  0xd9,
  0xee,
  0xde,
  0xf9,
  0x9b,
  0xbb,
  7,
  0,
  0xb8,
  1,
  0,
  0xcd,
  5,
);

it.each([
  ['XENIX 3', 0x880f, { status: 7 }],
  ['System V', 0xc80f, { signal: 'SIGFPE' }],
])('starts the 80287 of a %s program as its own kernel does', async (_, flags, ending) => {
  const program = segmented({ flags, segments: [text({ bytes: DIVIDE_BY_ZERO }), data()] });
  expect(await (await createSystem()).run(program)).toMatchObject(ending);
});
