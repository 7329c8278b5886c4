import { Errno } from '../../abi/errno.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import type { Command, CommandProcess } from '../runtime/command.js';
import { attempt, CommandError, errorText, UsageError } from '../runtime/errors.js';
import { readGroups, readUsers } from '../system/accounts.js';

const USAGE_STATUS = 4;

function* give(
  self: CommandProcess,
  path: ByteString,
  change: { uid?: number; gid?: number },
): Sleeping<void> {
  const { uid, gid } = { ...(yield* self.stat(path)), ...change };
  yield* self.chown(path, uid, gid);
}

function changing(field: 'uid' | 'gid', readAccounts: typeof readUsers, unknown: string): Command {
  return function* (self) {
    const [, owner, ...paths] = self.args;
    if (paths.length === 0) throw new UsageError(`usage: ${self.name} ${field} file ...`, USAGE_STATUS);
    const id = (yield* readAccounts(self)).idOf(owner);
    if (id === undefined) throw new CommandError(`${unknown} ${owner}`, USAGE_STATUS);
    let status = 0;
    for (const path of paths) {
      const outcome = yield* attempt(give(self, path, { [field]: id }));
      if (!(outcome instanceof Errno)) continue;
      yield* self.printError(`${path}: ${errorText(outcome)}\n`);
      status = 1;
    }
    return status;
  };
}

export const chown = changing('uid', readUsers, 'unknown user id');
export const chgrp = changing('gid', readGroups, 'unknown group:');
