import { Errno } from '../../abi/errno.js';
import { O_APPEND, O_CREAT, O_TRUNC, O_WRONLY } from '../../abi/flags.js';
import { SIGINT } from '../../abi/signals.js';
import type { ByteString } from '../../base/bytes.js';
import { STDOUT } from '../runtime/calls.js';
import type { Command } from '../runtime/command.js';
import { attempt, errorText, TROUBLE_STATUS } from '../runtime/errors.js';
import { parseOptions } from '../runtime/options.js';
import { reading } from './input.js';

const USAGE = 'usage: tee [ -i ] [ -a ] [ file ] ...';

/** An output that fails is given up, and the others still get everything. */
export const tee: Command = function* (self) {
  // A lone "-" is the old spelling of -i.
  const args = self.args.map((word) => (word === '-' ? '-i' : word));
  const options = parseOptions({ name: self.name, args }, 'ai', USAGE);
  if (options.has('i')) yield* self.signal(SIGINT, 'ignore');
  const flags = O_WRONLY | O_CREAT | (options.has('a') ? O_APPEND : O_TRUNC);
  const outputs = new Map<number, ByteString>([[STDOUT, 'standard output']]);
  for (const name of options.operands) {
    const descriptor = yield* attempt(self.open(name, flags));
    if (descriptor instanceof Errno) yield* self.warn(`cannot open ${name}`);
    else outputs.set(descriptor, name);
  }
  for (let bytes; outputs.size > 0 && (bytes = yield* reading(undefined, self.stdin.bytes()));) {
    for (const [descriptor, name] of outputs) {
      const failure = yield* attempt(self.write(descriptor, bytes));
      if (!failure) continue;
      yield* self.warn(`write error on ${name}: ${errorText(failure)}`);
      outputs.delete(descriptor);
    }
  }
  return outputs.size > options.operands.length ? 0 : TROUBLE_STATUS;
};
