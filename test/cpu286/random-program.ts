// Random 286 programs: mostly well-formed, with loops, calls and tables, and enough wild ones to fault.
import { ABSENT, bytes, CODE, DATA, FAR_CODE, FAR_DATA, READ_ONLY } from './process.js';

export function randomSource(seed) {
  let state = seed;
  const below = (limit) => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) % limit;
  };
  const pick = (choices) => choices[below(choices.length)];
  const EDGES = [0, 1, 0x7f, 0x80, 0xff, 0x100, 0x7fff, 0x8000, 0xfffe, 0xffff, 0xffe, 0xfff];
  const value = () => pick([() => pick(EDGES), () => below(40), () => below(0x1000), () => below(0x10000)])();
  return { below, pick, value };
}

/** The fast interpreter leaves a segment's last few bytes to the reference one. */
export const PADDING = Array(8).fill(0x90);
export const word = (value) => [value & 0xff, (value >> 8) & 0xff];
/** Stand for the bytes of a piece's offset, which is known only once all are laid out. */
export const absolute = (piece) => [{ piece, add: 0 }, 0];
export const relative = (piece) => [{ piece, isRelative: true }, 0];

function straightInstructions({ below, pick, value }) {
  const register = () => (below(30) === 0 ? below(8) : pick([0, 0, 1, 2, 3, 6, 7]));
  const memory = (field) =>
    pick([
      () => [0x46 | (field << 3), below(24) - 16],
      () => [0x06 | (field << 3), ...word(below(20) ? 0x800 + below(32) : value())],
      () => [0x40 | (field << 3) | below(8), below(256)],
      () => [0x80 | (field << 3) | below(8), ...word(value())],
    ])();
  const modrm = (field = register()) => (below(2) ? [0xc0 | (field << 3) | register()] : memory(field));
  const selector = () => pick([DATA, DATA, DATA, FAR_DATA, READ_ONLY, CODE, 0, ABSENT]);
  const arithmetic = () => [below(8) * 8 + below(4), ...modrm()];
  const move = () => [0x88 + below(4), ...modrm()];
  const load = () => [0xb8 + register(), ...word(value())];
  const text = () => pick([0xa4, 0xa6, 0xaa, 0xac, 0xae]) + below(2);
  return [
    ...[arithmetic, move, load].flatMap((common) => [common, common, common]),
    () => [0x81, ...modrm(below(8)), ...word(value())],
    () => [pick([0x80, 0x83]), ...modrm(below(8)), below(256)],
    () => [pick([0x40, 0x48]) + register()],
    () => [0xfe + below(2), ...modrm(below(2))],
    () => [0x84 + below(4), ...modrm()],
    () => [0xd0 + below(4), ...modrm(below(8))],
    () => [0xc0 + below(2), ...modrm(below(8)), below(34)],
    () => [0xf6 + below(2), ...modrm(2 + below(6))],
    () => [0x6b, ...modrm(), below(256)],
    () => [0x8d, ...memory(register())],
    () => [0x50 + below(8), ...arithmetic(), 0x58 + register()],
    () => [0xff, ...modrm(6), 0x8f, ...modrm(0)],
    () => [0x83, 0xec, 4, 0x6a, below(256), 0x83, 0xc4, 6],
    () => [pick([0x98, 0x99, 0x9e, 0x9f, 0xf5, 0xf8, 0xf9, 0xfc, 0xfc, 0xfd, 0xd7, 0x27, 0x3f, 0x9b])],
    () => [0x9c, 0x58 + register()],
    () => [0x68, below(256), below(256) & ~1, 0x9d],
    () => [
      0xcd,
      pick([0xf8, 0xfa]),
      0xdf,
      ...memory(0),
      0xcd,
      0xf9,
      ...pick([[], [0x26]]),
      0xdf,
      ...memory(3),
    ],
    () => [0x26, ...move()],
    () => [text()],
    () => [0xb9, ...word(pick([below(4), below(80), value()])), 0xf2 + below(2), text()],
    () => [0x68, ...word(selector()), pick([0x07, 0x07, 0x07, 0x1f])],
    () => [0xc7, 0x46, 0xfe, ...word(selector()), pick([0xc4, 0xc4, 0xc5]), 0x5e, 0xfc],
    () => [0x8c, ...modrm(below(4))],
    () => [0xcd, 0xf7, ...memory(0), 0xcd, 0xf0, pick([0xc0, 0xc8, 0xf0]), 0xdf, ...memory(3), 0xdf, 0xe0],
    () => (below(4) ? move() : [0xcd, 5]),
    () => (below(6) ? load() : Array.from({ length: 1 + below(4) }, () => below(256))),
  ];
}

export function layOut(pieces) {
  const starts = [0];
  for (const piece of pieces) starts.push(starts.at(-1) + piece.length);
  const code = new Uint8Array(starts.at(-1));
  const items = pieces.flat();
  items.forEach((item, at) => (code[at] = typeof item === 'number' ? item : 0));
  items.forEach((item, at) => {
    if (typeof item === 'object')
      code.set(word(starts[item.piece] + (item.isRelative ? -at - 2 : item.add)), at);
  });
  return { code, starts };
}

export function randomProgram(random) {
  const { below, pick } = random;
  const instructions = straightInstructions(random);
  const straight = () => pick(instructions)();
  const several = (most) => Array.from({ length: below(most) }, straight).flat();
  const length = 4 + below(50);
  const functions = 4;
  const label = () => below(length);
  const callee = () => length + 1 + below(functions);
  const transfers = [
    () => [0x70 + below(16), 3, 0xe9, ...relative(label())],
    () => [...straight(), 0x70 + below(16), 3, 0xe9, ...relative(label())],
    () => [0xe0 + below(4), 2, 0xeb, 3, 0xe9, ...relative(label())],
    () => [0xe8, ...relative(callee())],
    () => [0xe8, ...relative(callee())],
    () => [0xb8, ...absolute(callee()), 0xff, 0xd0],
    () => [0x9a, 0, 0, ...word(FAR_CODE)],
    // A switch: and bx, 7; cmp bx, 4; jmp [cs:bx+table]; the table.
    (piece) => [
      ...bytes(`83e3${below(8) ? '06' : '07'} 83fb02 2effa7`),
      { piece, add: 11 },
      0,
      ...[label(), label(), piece + 1, piece + 1].flatMap(absolute),
    ],
    // Rewrites some piece's second byte, in an impure program.
    () => [0x88, 0x06, { piece: label(), add: 1 }, 0],
  ];
  const bodies = [
    () => [...several(4), 0xc3],
    () => [0x55, 0x89, 0xe5, 0x83, 0xec, 16, ...several(6), 0x89, 0xec, 0x5d, 0xc3],
    () => [0xc8, 16, 0, 0, ...several(4), 0x70 + below(16), 3, 0xe8, ...relative(callee()), 0xc9, 0xc3],
    // These return by a jump, to another place, and through a far return.
    () => [0x59, ...several(2), 0xff, 0xe1],
    () => [0x58, 0x68, ...absolute(label()), 0xc3],
    () => [0x58, 0x0e, 0x50, 0xcb],
  ];
  const main = Array.from({ length }, (_, piece) => (below(4) ? straight() : pick(transfers)(piece)));
  const pieces = [
    ...main,
    [0xe9, ...relative(0)],
    ...Array.from({ length: functions }, () => pick(bodies)()),
  ];
  const { code, starts } = layOut(pieces);
  return {
    code,
    starts: starts.slice(0, length),
    farCode: Uint8Array.from([...several(4), 0xcb, ...PADDING]),
  };
}
