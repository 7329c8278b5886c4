/** basename and dirname. */
import { parentOf } from '../files/paths.js';
import type { Command } from '../runtime/command.js';
import { warnOfSurplus } from './input.js';

/** As on XENIX, a path that ends in a slash has an empty name. */
export const basename: Command = function* (self) {
  const [, path = '', suffix, ...surplus] = self.args;
  const name = path.slice(path.lastIndexOf('/') + 1);
  yield* warnOfSurplus(self, surplus);
  yield* self.stdout.write(`${suffix && name.endsWith(suffix) ? name.slice(0, -suffix.length) : name}\n`);
  return self.args.length > 1 ? 0 : 1;
};

export const dirname: Command = function* (self) {
  const [, path = '', ...surplus] = self.args;
  yield* warnOfSurplus(self, surplus);
  yield* self.stdout.write(`${parentOf(path)}\n`);
  return 0;
};
