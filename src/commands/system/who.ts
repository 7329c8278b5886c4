import * as utmp from '../../abi/system-files.js';
import { DAY } from '../../abi/time-zone.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { asctime } from '../../libc-shim/time/calendar.js';
import { optional } from '../files/paths.js';
import type { Command, CommandProcess } from '../runtime/command.js';
import { UsageError } from '../runtime/errors.js';
import { readLogins, type Login } from './logins.js';
import { terminalName } from './terminals.js';
import { localClock, type LocalClock } from './local-clock.js';

const USAGE = 'Usage:\twho [-rbtpludAasHTq] [am i] [utmp_like_file]';
const OTHERS_MAY_WRITE = 0o002;

/** The options that choose records. */
const TYPES: Readonly<Record<string, number[]>> = {
  r: [utmp.RUN_LEVEL],
  b: [utmp.BOOT_TIME],
  t: [utmp.OLD_TIME, utmp.NEW_TIME],
  p: [utmp.INIT_PROCESS],
  l: [utmp.LOGIN_PROCESS],
  u: [utmp.USER_PROCESS],
  d: [utmp.DEAD_PROCESS],
  A: [utmp.ACCOUNTING],
};
const PROCESSES = [utmp.INIT_PROCESS, utmp.LOGIN_PROCESS, utmp.USER_PROCESS, utmp.DEAD_PROCESS];

const refusal = (problem: string): Error => new UsageError(`${problem}\n${USAGE}`, 1);

interface Style {
  /** With the idle time and the process. */
  readonly isLong: boolean;
  readonly showsState: boolean;
  readonly clock: LocalClock;
}

function idleText(seconds: number): string {
  const minutes = Math.round(seconds / 60);
  if (seconds < 60) return '   .  ';
  if (seconds >= DAY) return '  old ';
  return ` ${String(Math.floor(minutes / 60)).padStart(2)}:${String(minutes % 60).padStart(2, '0')}`;
}

function* describe(self: CommandProcess, login: Login, style: Style): Sleeping<ByteString> {
  const { user, line, type, pid, id, signal, code } = login;
  if (type === utmp.EMPTY) return 'Empty slot.';
  const device = style.isLong || style.showsState ? yield* optional(self.stat(`/dev/${line}`)) : undefined;
  const access = !device ? 'x' : device.mode & OTHERS_MAY_WRITE ? '+' : '-';
  const state = style.showsState && type === utmp.USER_PROCESS ? access : ' ';
  const when = asctime(style.clock.localTime(login.time)).slice(4, 16);
  let text = `${(user || '   .').padEnd(8)} ${state} ${(line || '     .').padEnd(12)} ${when}`;
  if (type === utmp.RUN_LEVEL)
    text += `    ${String.fromCharCode(signal)}    ${pid}    ${String.fromCharCode(code)}`;
  if (!style.isLong || !PROCESSES.includes(type)) return text;
  text += `${idleText(device ? (yield* self.time()) - device.mtime : 0)}  ${String(pid).padStart(5)}  `;
  if (type === utmp.INIT_PROCESS || type === utmp.DEAD_PROCESS) text += `id=${id.padStart(4)}`;
  if (type === utmp.DEAD_PROCESS) text += ` term=${String(signal).padEnd(3)} exit=${String(code).padEnd(3)}`;
  return text;
}

export const who: Command = function* (self) {
  const words = self.args.slice(1);
  const letters = words.flatMap((word) => (word.startsWith('-') ? word.slice(1).split('') : []));
  const operands = words.filter((word) => !word.startsWith('-'));
  const unknown = letters.find((letter) => !(letter in TYPES) && !'asHTq'.includes(letter));
  if (unknown) throw refusal(`who:  illegal option -- ${unknown}`);
  const has = (...wanted: string[]): boolean => wanted.some((letter) => letters.includes(letter));

  const asksOfSelf = /^am i$/i.test(operands.join(' '));
  const ownLine = asksOfSelf ? yield* terminalName(self) : undefined;
  if (asksOfSelf && ownLine === undefined) throw refusal('process not attached to terminal');
  const path = asksOfSelf ? undefined : operands.at(-1);
  const logins = (yield* readLogins(self, path)) ?? (path === undefined ? [] : undefined);
  if (!logins) throw refusal(`${path} doesn't exist or isn't readable`);

  if (has('q')) {
    const names = logins.filter(({ type }) => type === utmp.USER_PROCESS).map(({ user }) => `${user} `);
    yield* self.stdout.write(`${names.sort().join('')}\n# users=${names.length}\n`);
    return 0;
  }
  const chosen = letters.flatMap((letter) => TYPES[letter] ?? []);
  const types = chosen.length > 0 ? chosen : [utmp.USER_PROCESS];
  const style = {
    isLong: has('u', 'l', 'a') && !has('s'),
    showsState: has('T'),
    clock: yield* localClock(self),
  };
  if (has('H'))
    yield* self.stdout.write(
      `NAME       LINE         TIME${style.isLong ? '          IDLE    PID  COMMENTS' : ''}\n`,
    );
  for (const login of logins) {
    if ((has('a') || types.includes(login.type)) && (!asksOfSelf || login.line === ownLine))
      yield* self.stdout.write(`${yield* describe(self, login, style)}\n`);
  }
  return 0;
};
