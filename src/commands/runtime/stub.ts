import { SIGNAL_NAMES } from '../../abi/signals.js';
import { cString, fromByteString } from '../../base/bytes.js';
import type { Program } from '../../loader/program.js';
import { writeXout } from '../../toolchain/xout-writer.js';
import { COMMAND_VECTOR, SCRATCH_END, SCRATCH_START, STUB_MARK } from './stub-format.js';

const [INT, JUMP_SHORT, IRET, NOP] = [0xcd, 0xeb, 0xcf, 0x90];
const STACK_SIZE = 1024;

/** The bytes of the program file that runs a supplied command. */
export function stubFor(name: string): Uint8Array {
  const handlers = SIGNAL_NAMES.flatMap(() => [INT, COMMAND_VECTOR, IRET, NOP]);
  const text = Uint8Array.from([INT, COMMAND_VECTOR, JUMP_SHORT, -4, ...handlers]);
  const data = fromByteString(`${STUB_MARK}${name}`.padEnd(SCRATCH_START, '\0'));
  return writeXout(
    { text, data, bssSize: SCRATCH_END - data.length, symbols: [] },
    { version: 'systemV', advisoryLocks: false, stackSize: STACK_SIZE },
  );
}

/** The command that a program is the stub of, if it is one. */
export function nameInStub({ segments }: Program): string | undefined {
  const data = segments.find(({ kind }) => kind === 'data')!;
  const opening = cString(data.contents.subarray(0, SCRATCH_START));
  return data.size === SCRATCH_END && opening.startsWith(STUB_MARK)
    ? opening.slice(STUB_MARK.length)
    : undefined;
}
