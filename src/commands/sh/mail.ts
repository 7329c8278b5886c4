import { Errno } from '../../abi/errno.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { attempt } from '../runtime/errors.js';
import type { Shell } from './shell.js';

/** Before a prompt, tells of each file in MAILPATH or MAIL that has been written to. */
export class MailWatch {
  private checkedAt = -Infinity;
  /** When each file had last been modified, or 0 if it was not there. */
  private readonly seen = new Map<ByteString, number>();

  constructor(private readonly shell: Shell) {}

  *check(): Sleeping<void> {
    const { self, variables } = this.shell;
    const list = variables.valueOf('MAILPATH') ?? variables.valueOf('MAIL');
    if (!list) return;
    const now = yield* self.time();
    if (now - this.checkedAt < parseInt(variables.valueOf('MAILCHECK') ?? '', 10)) return;
    this.checkedAt = now;
    for (const entry of list.split(':')) {
      const [path, message = 'you have mail'] = entry.split(/%(.*)/s);
      const file = yield* attempt(self.stat(path));
      const before = this.seen.get(path);
      this.seen.set(path, file instanceof Errno ? 0 : file.mtime);
      if (file instanceof Errno || file.size === 0) continue;
      if (before !== undefined && before !== file.mtime) yield* this.shell.say(`${message}\n`);
    }
  }
}
