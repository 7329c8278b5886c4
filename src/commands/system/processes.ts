/** env, kill, sleep and sync. */
import { EINVAL, EPERM, Errno } from '../../abi/errno.js';
import { SIGTERM } from '../../abi/signals.js';
import { HOUR } from '../../abi/time-zone.js';
import type { Command } from '../runtime/command.js';
import { attempt, CommandError, errorText, TROUBLE_STATUS, UsageError } from '../runtime/errors.js';
import { execSearching } from './search-path.js';

const MAX_INT = 0x7fff;

export const env: Command = function* (self) {
  const startsEmpty = self.args[1] === '-';
  const words = self.args.slice(startsEmpty ? 2 : 1);
  const entries = startsEmpty ? [] : [...self.environment];
  while (words[0]?.includes('=')) entries.push(words.shift()!);
  const environment = [...new Map(entries.map((entry) => [entry.split('=', 1)[0], entry])).values()];
  if (words.length > 0)
    throw new UsageError(`${words[0]}: ${errorText(yield* execSearching(self, words, environment))}`, 1);
  for (const entry of environment) yield* self.stdout.write(`${entry}\n`);
  return 0;
};

function whyNotKilled(error: Errno, pid: number): string {
  if (error === EINVAL) return 'invalid signal';
  if (error === EPERM) return 'permission denied';
  return pid < 0 ? 'not a killable process group' : 'no such process';
}

export const kill: Command = function* (self) {
  const usage = new UsageError('usage: kill [ -signo ] pid ...');
  // A larger number would wrap round in 16 bits, to some other process or signal.
  const number = (word: string): number => {
    if (!/^-?\d+$/.test(word) || Math.abs(Number(word)) > MAX_INT) throw usage;
    return Number(word);
  };
  const words = self.args.slice(1);
  const signal = words[0]?.startsWith('-') ? Math.abs(number(words.shift()!)) : SIGTERM;
  if (words.length === 0) throw usage;
  let status = 0;
  for (const word of words) {
    const pid = number(word);
    const outcome = yield* attempt(self.kill(pid, signal));
    if (!(outcome instanceof Errno)) continue;
    yield* self.warn(`${Math.abs(pid)}: ${whyNotKilled(outcome, pid)}`);
    status = TROUBLE_STATUS;
  }
  return status;
};

export const sleep: Command = function* (self) {
  if (self.args.length !== 2) throw new UsageError('usage: sleep time');
  if (/\D/.test(self.args[1])) throw new CommandError('bad character in argument');
  for (let left = Number(self.args[1]); left > 0; left -= HOUR) yield* self.nap(1000 * Math.min(left, HOUR));
  return 0;
};

export const sync: Command = function* (self) {
  yield* self.sync();
  return 0;
};
