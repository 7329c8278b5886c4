import * as modes from '../../../abi/file-modes.js';
import { DAY } from '../../../abi/time-zone.js';
import type { ByteString } from '../../../base/bytes.js';
import { asctime } from '../../../libc-shim/time/calendar.js';
import type { Stat } from '../../runtime/calls.js';
import type { Accounts } from '../../system/accounts.js';
import type { LocalClock } from '../../system/local-clock.js';

const DISK_BLOCK = 1024;
const DIRECT_BLOCKS = 10;
/** As XENIX's ls counts, though an indirect block holds twice as many. */
const BLOCKS_PER_INDIRECT = 128;
/** A time between these, from now, is shown to the minute, and any other with its year. */
const RECENT = { from: -180 * DAY, to: 60 };

const TYPE_LETTERS: Readonly<Record<number, string>> = {
  [modes.S_IFDIR]: 'd',
  [modes.S_IFCHR]: 'c',
  [modes.S_IFBLK]: 'b',
  [modes.S_IFIFO]: 'p',
};

export interface LongFormat {
  /** Each is left out with its column. */
  readonly users: Accounts | undefined;
  readonly groups: Accounts | undefined;
  readonly clock: LocalClock;
  readonly now: number;
}

/** In blocks of 512 bytes: the room that a file of the size takes on a XENIX disk, with its indirect blocks. */
export function blocksFor(size: number): number {
  const data = Math.ceil(size / DISK_BLOCK);
  let [total, left] = [data, data - DIRECT_BLOCKS];
  for (let depth = 1; left > 0; left -= BLOCKS_PER_INDIRECT ** depth++) {
    const reached = Math.min(left, BLOCKS_PER_INDIRECT ** depth);
    for (let level = 1; level <= depth; level++) total += Math.ceil(reached / BLOCKS_PER_INDIRECT ** level);
  }
  return 2 * total;
}

function modeText({ mode, rdev }: Stat): string {
  const triple = (shift: number, special: number, letter: string): string => {
    const bits = mode >> shift;
    const execute = mode & special ? [letter.toUpperCase(), letter] : ['-', 'x'];
    return (bits & 4 ? 'r' : '-') + (bits & 2 ? 'w' : '-') + execute[bits & 1];
  };
  const type = modes.fileType(mode);
  const letter = type === modes.S_IFNAM ? (rdev === modes.S_INSEM ? 's' : 'm') : (TYPE_LETTERS[type] ?? '-');
  return (
    letter + triple(6, modes.S_ISUID, 's') + triple(3, modes.S_ISGID, 's') + triple(0, modes.S_ISVTX, 't')
  );
}

/** All that comes before the name. */
export function longColumns(file: Stat, time: number, { users, groups, clock, now }: LongFormat): ByteString {
  const right = (value: number, width: number): string => String(value).padStart(width);
  const owner = (accounts: Accounts | undefined, id: number): ByteString =>
    accounts ? (accounts.nameOf(id) ?? String(id)).slice(0, 9).padEnd(9) : '';
  const isDevice = [modes.S_IFCHR, modes.S_IFBLK].includes(modes.fileType(file.mode));
  const size = isDevice ? `${right(file.rdev >> 8, 3)},${right(file.rdev & 0xff, 3)}` : right(file.size, 7);
  const date = asctime(clock.localTime(time));
  const isRecent = time >= now + RECENT.from && time <= now + RECENT.to;
  const when = isRecent ? date.slice(4, 16) : `${date.slice(4, 11)} ${date.slice(20, 24)}`;
  return `${modeText(file)}${right(file.links, 4)} ${owner(users, file.uid)}${owner(groups, file.gid)}${size} ${when} `;
}
