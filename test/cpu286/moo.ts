// Reads the MOO files of github.com/SingleStepTests/80286: chunks of a four-letter type and a length.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';

const REGISTER_ORDER = 'ax bx cx dx cs ss ds es sp bp si di ip flags'.split(' ');

function* chunks(bytes) {
  for (let at = 0; at < bytes.length;) {
    const end = at + 8 + bytes.readUInt32LE(at + 4);
    yield [bytes.toString('latin1', at, at + 4), bytes.subarray(at + 8, end)];
    at = end;
  }
}

function readState(bytes) {
  const { REGS, 'RAM ': RAM } = Object.fromEntries(chunks(bytes));
  const present = REGISTER_ORDER.filter((_, bit) => REGS.readUInt16LE(0) & (1 << bit));
  const registers = Object.fromEntries(present.map((name, at) => [name, REGS.readUInt16LE(2 + 2 * at)]));
  const ram = new Map();
  for (let at = 4; at < (RAM?.length ?? 0); at += 5) ram.set(RAM.readUInt32LE(at), RAM[at + 4]);
  return { registers, ram };
}

/** Chunks that say nothing of the result, such as the bus cycles, are passed over. */
export function* readCases(path) {
  const file = readFileSync(path);
  for (const [type, contents] of chunks(path.endsWith('.gz') ? gunzipSync(file) : file)) {
    if (type !== 'TEST') continue;
    const { NAME, BYTS, INIT, FINA, EXCP } = Object.fromEntries(chunks(contents.subarray(4)));
    yield {
      name: `#${contents.readUInt32LE(0)} ${NAME.toString('latin1', 4)}`,
      bytes: BYTS.subarray(4),
      initial: readState(INIT),
      final: readState(FINA),
      exception: EXCP && { vector: EXCP[0] },
    };
  }
}
