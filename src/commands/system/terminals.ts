import { fileType, S_IFCHR } from '../../abi/file-modes.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { optional } from '../files/paths.js';
import { STDERR, STDIN, STDOUT, type FileCalls } from '../runtime/calls.js';
import type { Command } from '../runtime/command.js';
import { parseOptions } from '../runtime/options.js';

/** The name in /dev of a device: that of the very file if it is there, or else another. */
export function* deviceName(
  self: FileCalls,
  wanted: { readonly rdev: number; readonly ino?: number },
  type = S_IFCHR,
): Sleeping<ByteString | undefined> {
  const entries = (yield* optional(self.readDirectory('/dev'))) ?? [];
  for (const { name } of [...entries.filter(({ ino }) => ino === wanted.ino), ...entries]) {
    const status = yield* optional(self.stat(`/dev/${name}`));
    if (status && fileType(status.mode) === type && status.rdev === wanted.rdev) return name;
  }
  return undefined;
}

/** Of the first of the descriptors that is a terminal. */
export function* terminalName(
  self: FileCalls,
  descriptors = [STDIN, STDOUT, STDERR],
): Sleeping<ByteString | undefined> {
  for (const descriptor of descriptors)
    if (yield* self.isTerminal(descriptor)) return yield* deviceName(self, yield* self.fstat(descriptor));
  return undefined;
}

export const tty: Command = function* (self) {
  const options = parseOptions(self, 's', 'usage: tty [-s]');
  const name = yield* terminalName(self, [STDIN]);
  if (!options.has('s')) yield* self.stdout.write(name === undefined ? 'not a tty\n' : `/dev/${name}\n`);
  return name === undefined ? 1 : 0;
};
