import { Errno } from '../../abi/errno.js';
import type { Command } from '../runtime/command.js';
import { attempt, UsageError } from '../runtime/errors.js';
import { optional } from './paths.js';
import { parseMode } from './symbolic-mode.js';

const USAGE_STATUS = 255;

export const chmod: Command = function* (self) {
  const [, mode, ...paths] = self.args;
  if (paths.length === 0) throw new UsageError('Usage: chmod [ugoa][+-=][rwxlstugo] file ...', USAGE_STATUS);
  const change = parseMode(mode);
  let status = 0;
  for (const path of paths) {
    const warnings: string[] = [];
    const file = yield* optional(self.stat(path));
    const outcome =
      file &&
      (yield* attempt(
        self.chmod(
          path,
          change(file.mode, path, (text) => warnings.push(text)),
        ),
      ));
    if (!file || outcome instanceof Errno) {
      warnings.push(`can't ${file ? 'change' : 'access'} ${path}`);
      status = 1;
    }
    for (const warning of warnings) yield* self.warn(`WARNING: ${warning}`);
  }
  return status;
};
