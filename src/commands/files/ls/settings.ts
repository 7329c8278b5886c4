import type { Sleeping } from '../../../base/wait-queue.js';
import type { CommandProcess } from '../../runtime/command.js';
import { parseOptions } from '../../runtime/options.js';
import { Accounts, readGroups, readUsers } from '../../system/accounts.js';
import { localClock } from '../../system/local-clock.js';
import type { Arrangement } from './columns.js';
import type { LongFormat } from './long-format.js';

const LETTERS = '1ACFRabcdfgilmnopqrstux';
const USAGE = `usage:  -${LETTERS} [files]`;
const TURNED_OFF_BY_F = 'lgnotsFpR';
const PAGE_WIDTH = { least: 20, usual: 80, most: 160 };

export interface Settings {
  /** Whether an option is in force. */
  readonly has: (letter: string) => boolean;
  readonly operands: readonly string[];
  /** Of the names that begin with a dot. */
  readonly shows: 'none' | 'all' | 'all but . and ..';
  readonly time: 'atime' | 'ctime' | 'mtime';
  readonly unprintable: 'b' | 'q' | undefined;
  readonly arrangement: Arrangement;
  readonly pageWidth: number;
  readonly long: LongFormat | undefined;
}

export function* readSettings(self: CommandProcess): Sleeping<Settings> {
  const options = parseOptions(self, LETTERS, USAGE);
  const has = (letter: string): boolean =>
    options.has(letter) && !(options.has('f') && TURNED_OFF_BY_F.includes(letter));
  const lastOf = <Letter extends string>(...letters: Letter[]): Letter | undefined =>
    options.given.map(([letter]) => letter as Letter).findLast((letter) => letters.includes(letter));

  let long: LongFormat | undefined;
  if (['l', 'g', 'n', 'o'].some(has)) {
    long = {
      users: has('g') ? undefined : has('n') ? new Accounts('') : yield* readUsers(self),
      groups: has('o') ? undefined : has('n') ? new Accounts('') : yield* readGroups(self),
      clock: yield* localClock(self),
      now: yield* self.time(),
    };
  }
  const layout = long ? '1' : (lastOf('1', 'C', 'm', 'x') ?? '1');
  const width = parseInt(self.getenv('COLUMNS') ?? '');
  // The super-user sees hidden files unasked, and each -A reverses what is seen.
  const toggles = options.given.filter(([letter]) => letter === 'A').length;
  const showsHidden = ((yield* self.ids()).uid === 0) === (toggles % 2 === 0);
  return {
    has,
    operands: options.operands,
    shows: has('a') || has('f') ? 'all' : showsHidden ? 'all but . and ..' : 'none',
    time: ({ u: 'atime', c: 'ctime', m: 'mtime' } as const)[lastOf('u', 'c') ?? 'm'],
    unprintable: lastOf('b', 'q'),
    arrangement: layout === '1' ? 'lines' : layout === 'm' ? 'commas' : has('x') ? 'across' : 'down',
    pageWidth: width >= PAGE_WIDTH.least && width <= PAGE_WIDTH.most ? width : PAGE_WIDTH.usual,
    long,
  };
}
