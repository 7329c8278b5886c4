// Random programs in the shape of compiled C, with frames, absolute variables and counted loops, whose pointers
// keep landing on those very variables. They run long enough between faults to be translated as hot code.
import { bytes, DATA, DATA_ALIAS, FAR_CODE, FAR_DATA } from './process.js';
import { absolute, layOut, PADDING, relative, word } from './random-program.js';

const FUNCTIONS = 4;
const [MAIN, STACK_CHECK, FIRST_FUNCTION] = [0, 1, 2];
/** The variables are the 12 bytes below BP, the 4 of the arguments, and 12 from here. */
const ABSOLUTE = 0x800;
/** Below the variables, each depth of loop has its counter. */
const FRAME = 20;
const SUM = 0x810;
const TURNS = 0x812;
const POINTERS = [3, 6, 7];

function statements({ below, pick, value }) {
  const register = () => pick([0, 0, 1, 2]);
  const near = (size) => (below(4) ? 2 * below(size / 2) : below(size - 1));
  const anyPlace = () =>
    pick([
      () => [0x46, near(12) - 12],
      () => [0x46, near(6) - 6],
      () => [0x46, 4 + near(4)],
      () => [0x06, ...word(ABSOLUTE + near(pick([4, 12])))],
    ])();
  let watched = anyPlace();
  const variable = (field = register(), [mode, ...displacement] = below(2) ? watched : anyPlace()) => [
    mode | (field << 3),
    ...displacement,
  ];
  const aim = (pointer) => [0x8d, ...variable(pointer)];
  const aimAndUse = (opcode, prefix = []) => {
    const [pointer, mode] = pick([
      [3, 7],
      [6, 4],
      [7, 5],
    ]);
    return [...aim(pointer), ...prefix, opcode, mode | (register() << 3)];
  };
  const store = () => pick([0x88, 0x89, 0x89, 0x00, 0x01, 0x31, 0x87]);
  const setEs = () => [0x68, ...word(pick([DATA, DATA_ALIAS])), 0x07];
  const update = () => [pick([0x01, 0x01, 0x29, 0x31, 0x11, 0x00]), ...variable()];
  const use = () => [pick([0x03, 0x33, 0x2b, 0x02, 0x8b, 0x3b]), ...variable()];
  const kinds = [
    update,
    update,
    use,
    use,
    () => [pick([0x88, 0x89, 0x87]), ...variable()],
    () => [0xfe + below(2), ...variable(below(2))],
    () => [pick([0xd1, 0xd3]), ...variable(below(8))],
    () => [0x05, ...word(value())],
    // A load that faults on one turn in 256, where what it would replace is wanted by nothing else.
    () => (below(3) ? use() : [0x80, 0x3e, ...word(TURNS), 1, ...bytes('19db 7201 40 8b07 31db')]),
    () => aimAndUse(store()),
    () => aimAndUse(store()),
    () => aimAndUse(0x03),
    () => [...setEs(), ...aimAndUse(store(), [0x26])],
    () => [pick([0x36, 0x3e]), store(), ...variable()],
    // An index that varies from turn to turn: mov si, variable; and si, 7; then [bp+si-12] or [si+ABSOLUTE].
    () => [
      0x8b,
      ...variable(6),
      ...bytes('83e607'),
      store(),
      ...pick([
        [0x42, -12],
        [0x84, ...word(ABSOLUTE)],
      ]),
    ],
    () => [...setEs(), ...aim(6), ...aim(7), pick([0xa4, 0xa5, 0xaa, 0xab])],
    () => [
      ...setEs(),
      ...aim(6),
      ...aim(7),
      0x40,
      0xb9,
      pick([0, 1, 2, 2]),
      0,
      0xf3,
      pick([0xa4, 0xaa, 0xaa]),
    ],
    () => [0xff, ...variable(6), ...update(), 0x8f, ...variable(0)],
    // Pushes over variables, with SP known and not: mov di, sp; lea sp, variable; (not sp, twice;) pop; push; mov sp, di.
    () => [...bytes('89e7'), ...aim(4), ...(below(2) ? [] : bytes('f7d4 f7d4')), ...bytes('5b 40 50 89fc')],
    // Changes a word that the translator knows, and makes it SP: push bp; mov bx, sp; sub word [bx], 2; pop bx;
    // mov di, sp; mov sp, bx; push ax; mov sp, di.
    () => (below(2) ? update() : [...bytes('55 89e3 832f02 5b 89e7 89dc 50 89fc')]),
    // Changes a word that was pushed: push ax; mov bx, sp; a store to [bx]; pop dx.
    () => [...bytes('50 89e3'), store(), 0x0f, 0x5a],
    () => [0xdf, ...variable(0), ...bytes('d8c0 df'), ...variable(3)],
    // The test's kernel writes at BX.
    () => (below(8) ? update() : [...aim(pick(POINTERS)), 0xcd, 5]),
  ];
  // Often one variable is read before and after, and added to a sum that nothing else changes.
  const watch = () => [0x8b, ...variable(2, watched), 0x01, 0x16, ...word(SUM)];
  return () => {
    watched = anyPlace();
    return below(2) ? pick(kinds)() : [...watch(), ...pick(kinds)(), ...watch()];
  };
}

/** What a callee does that its caller has no reason to expect, on one call in many. */
function surprise({ pick }) {
  const deed = pick([
    [0x68, ...word(pick([DATA_ALIAS, FAR_DATA])), 0x1f],
    [0x68, ...word(DATA_ALIAS), 0x17],
    // Changes the saved BP, or sends the return elsewhere, by name and through a pointer.
    [...bytes('836e0002')],
    [...bytes('89eb 832f02')],
    [...bytes('c74602'), ...absolute(MAIN)],
    [...bytes('89eb c74702'), ...absolute(MAIN)],
  ]);
  return [0x80, 0x3e, ...word(TURNS), 0xf7, 0x75, deed.length, ...deed];
}

export function aliasingProgram(random) {
  const { below, pick } = random;
  const simple = statements(random);
  const call = (from) => {
    const callee = FIRST_FUNCTION + from + below(FUNCTIONS - from);
    const transfer = pick([
      [0xe8, ...relative(callee)],
      [0xe8, ...relative(callee)],
      [0xb8, ...absolute(callee), 0xff, 0xd0],
      [0x9a, 0, 0, ...word(FAR_CODE)],
    ]);
    return [0x8d, 0x5e, below(11) - 12, 0x53, 0x50, ...transfer, ...bytes('83c404')];
  };
  const block = (from, depth) =>
    Array.from({ length: 1 + below(5) }, () => {
      const choice = below(12);
      if (choice < 2 && from < FUNCTIONS) return call(from);
      if (choice > 4 || depth === 2) return simple();
      const body = block(from, depth + 1);
      if (choice === 4) return [0x70 + below(16), 3, 0xe9, ...word(body.length), ...body];
      const counter = 2 * depth - FRAME;
      const again = [0xff, 0x4e, counter, 0x7e, 3, 0xe9, ...word(-body.length - 8)];
      return [0xc7, 0x46, counter, 2 + below(4), 0, ...body, ...again];
    }).flat();
  const prologue = () =>
    pick([
      [0xc8, FRAME, 0, 0],
      [...bytes('55 89e5 83ec'), FRAME],
      [...bytes('55 89e5 b9'), FRAME, 0, 0xe8, ...relative(STACK_CHECK)],
    ]);
  /** Through the pointer that it was given. */
  const writeBack = () => (below(2) ? [] : [...bytes('8b5e06'), pick([0x00, 0x01]), 0x07]);
  const routine = (number) => [
    ...prologue(),
    0x56,
    ...writeBack(),
    ...block(number + 1, below(2)),
    ...(below(6) ? [] : surprise(random)),
    0x5e,
    ...pick([bytes('c9c3'), bytes('89ec 5d c3')]),
  ];
  // Each turn of the main loop is counted, and every 32nd ends with an interrupt.
  const turn = [...block(0, 0), ...call(0), 0xfe, 0x06, ...word(TURNS), 0xf6, 0x06, ...word(TURNS), 31];
  const { code, starts } = layOut([
    [...prologue(), ...turn, ...bytes('7502 cd05 e9'), ...word(-turn.length - 7)],
    // pop bx; sub sp, cx; jmp bx
    [...bytes('5b 29cc ffe3')],
    ...Array.from({ length: FUNCTIONS }, (_, number) => routine(number)),
    PADDING,
  ]);
  return {
    code,
    starts: [starts[MAIN]],
    farCode: Uint8Array.from([...bytes('c8'), FRAME, 0, 0, ...bytes('8b5e08 0107 c9 cb'), ...PADDING]),
  };
}
