import { delimiter } from 'node:path';
import { InputError } from '../../base/input-error.js';
import type { Engine } from '../../cpu286/api.js';
import type { CommandSettings } from '../../system/installation.js';
import type { DeviceFile, Mount, SystemOptions } from '../../system/options.js';
import { centuryAdvice, parseDate, yearsBack } from '../calendar.js';
import { fixedTimeZone, hostTimeZone } from '../../system/host-zone.js';
import type { CommandLine } from './command-line.js';
import { floppyList } from './floppy-list.js';
import type { GivenOptions, OptionName } from './option-table.js';

export interface Settings {
  readonly system: SystemOptions;
  readonly calendar: CommandSettings;
  /** For the user, about an option that will not do what it is usually meant to. */
  readonly advice: string | undefined;
  readonly uid: number;
  readonly gid: number;
  readonly cwd: string;
  readonly env: Record<string, string | undefined>;
}

const UNITS: Record<string, number> = { '': 1, K: 2 ** 10, M: 2 ** 20, G: 2 ** 30 };

export function last(options: GivenOptions, name: OptionName): string | undefined {
  return options[name]?.at(-1);
}

function wholeNumber(options: GivenOptions, name: OptionName): number | undefined {
  const text = last(options, name);
  if (text !== undefined && !/^\d{1,15}$/.test(text))
    throw new InputError(`--${name} takes a whole number, not "${text}"`);
  return text === undefined ? undefined : Number(text);
}

function size(options: GivenOptions, name: OptionName): number | undefined {
  const text = last(options, name);
  if (text === undefined) return undefined;
  const match = /^(\d+(?:\.\d+)?) ?([KMG]?)(?:i?B)?$/i.exec(text);
  if (!match) throw new InputError(`--${name} takes a size such as 640K or 16M, not "${text}"`);
  return Math.floor(Number(match[1]) * UNITS[match[2].toUpperCase()]);
}

function parseMount(text: string): Mount {
  const match = /^(.+):(\/[^:]*)(?::(ro|rw))?$/s.exec(text);
  if (!match)
    throw new InputError(`--mount takes HOST:GUEST[:ro], with GUEST beginning with "/", not "${text}"`);
  return { host: match[1], guest: match[2], readOnly: match[3] === 'ro' };
}

function parseDevice(text: string): DeviceFile {
  const match = /^(\/[^=]*[^=/])=(.+?)(?::(ro|rw))?$/s.exec(text);
  if (!match)
    throw new InputError(`--device takes GUEST=HOSTFILE[:ro], as in /dev/fd0=disk.img, not "${text}"`);
  return { guest: match[1], host: floppyList(match[2]), readOnly: match[3] === 'ro' };
}

function parseVariable(text: string): [string, string | undefined] {
  const match = /^([^=]+)(?:=(.*))?$/s.exec(text);
  if (!match) throw new InputError(`--env takes NAME=VALUE or NAME, not "${text}"`);
  return [match[1], match[2] ?? process.env[match[1]]];
}

function calendarOf(
  options: GivenOptions,
  deterministic: boolean,
): Pick<SystemOptions, 'date'> & CommandSettings & { TZ: string; advice?: string } {
  const years = wholeNumber(options, 'years-back');
  const typed = last(options, 'date');
  const now = typed === undefined ? Date.now() : parseDate(typed, Date.now());
  const timeShift = years === undefined ? undefined : yearsBack(years, now);
  const isSet = typed !== undefined || years !== undefined;
  const date = isSet ? new Date(timeShift ? timeShift.toGuest(now / 1000) * 1000 : now) : undefined;
  if (deterministic && !isSet) return { TZ: 'GMT0' };
  const zone = { minutesWest: Math.round(new Date(now).getTimezoneOffset()), hasSummerTime: false };
  // Uncorrected, the older libraries would apply the summer time of the United States.
  const TZ = options['keep-date-bugs']
    ? fixedTimeZone(now)
    : hostTimeZone(now, now - (date?.getTime() ?? now));
  return { date, timeShift, zone, TZ, advice: years ? centuryAdvice(years, now) : undefined };
}

export function settingsFrom({ options, roots }: CommandLine): Settings {
  const [uid = 0, gid = 0, seed] = (['uid', 'gid', 'seed'] as const).map((name) =>
    wholeNumber(options, name),
  );
  const deterministic = options.deterministic !== undefined || seed !== undefined;
  const { date, TZ, advice, ...calendar } = calendarOf(options, deterministic);
  return {
    system: {
      roots: roots ?? options.root ?? process.env.XRUN_ROOT?.split(delimiter).filter((root) => root !== ''),
      mounts: options.mount?.map(parseMount),
      devices: options.device?.map(parseDevice),
      save: last(options, 'save'),
      owner: { uid, gid },
      quota: size(options, 'quota'),
      limits: {
        processes: wholeNumber(options, 'max-processes'),
        openFiles: wholeNumber(options, 'max-open-files'),
        locks: wholeNumber(options, 'max-locks'),
        inodes: wholeNumber(options, 'max-inodes'),
        memory: size(options, 'max-memory'),
      },
      deterministic,
      seed,
      date,
      keepDateBugs: options['keep-date-bugs'] !== undefined,
      inject: options.inject,
      core: options.core !== undefined,
      engine: last(options, 'engine') as Engine | undefined,
    },
    calendar,
    advice,
    uid,
    gid,
    cwd: last(options, 'cwd') ?? '.',
    env: { TZ, ...Object.fromEntries((options.env ?? []).map(parseVariable)) },
  };
}
