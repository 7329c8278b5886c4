// Names, directories, and the attributes that are set through them.
import { S_IFBLK, S_IFCHR, S_IFDIR, S_IFIFO, S_IFNAM, S_IFREG } from '../../../src/abi/file-modes.js';
import { encode } from '../../../src/abi/layout.js';
import { UTIMBUF } from '../../../src/abi/structures.js';
import { type Draft, GROUPS, type Move, type Moves, USERS, VARIABLE } from '../draft.js';
import {
  AFTER_SUCCESS,
  buffer,
  FILLS,
  NOT_SEMAPHORE,
  NULL,
  octal,
  type Operand,
  structure,
  variable,
} from '../protocol.js';
import { showDirents, showSlots, STATUS } from '../results.js';

/** Neither kernel has a driver for it. */
const NO_DEVICE = 0x7e00;
const LISTING_BYTES = 224;
const THEN = { flags: AFTER_SUCCESS };

export const stat: Move = (draft) =>
  draft.add('stat', [draft.path(draft.pick(['file', 'directory', undefined])), draft.orBad(buffer)], STATUS);

export function oldTimes(draft: Draft): Operand {
  const [atime, mtime] = [1000 + draft.below(1000), 2000 + draft.below(1000)];
  return structure(`${atime}, ${mtime}`, encode(UTIMBUF, { atime, mtime }));
}

const utime: Move = (draft) =>
  draft.add('utime', [draft.path(), draft.chance(25) ? NULL : draft.orBad(oldTimes(draft))]);

const mknod: Move = (draft) => {
  const type = draft.pick([0, S_IFREG, S_IFIFO, S_IFCHR, S_IFBLK, S_IFNAM]);
  draft.add('mknod', [
    draft.path(),
    octal(type | draft.mode()),
    type === S_IFNAM ? draft.below(3) : NO_DEVICE,
  ]);
};

/** The real call leaves in `st_atime` whatever the inode last had, so utime follows it. */
export function mkdir(draft: Draft, path: Operand, mode: number): void {
  draft.add('mkdir', [path, octal(mode)]);
  draft.add('utime', [path, draft.chance(30) ? NULL : oldTimes(draft)], THEN);
}

const parentOf = (path: string): string => path.replace(/[^/]*$/, '.');

/** As the commands do it, from before there were calls for it. */
const makeDirectory: Move = (draft) => {
  const path = draft.name('directory');
  draft.add('mknod', [path, octal(S_IFDIR | draft.mode()), 0]);
  draft.add('link', [path, `${path}/.`], THEN);
  draft.add('link', [parentOf(path), `${path}/..`], THEN);
};

const renameDirectory: Move = (draft) => {
  const [from, to] = draft.pick([
    ['d', 'e'],
    ['e', 'd'],
    ['e', 'd/e'],
    ['d/e', 'e'],
    ['d/d', 'e'],
    ['d/d', 'd/e'],
  ]);
  draft.add('link', [from, to]);
  draft.add('unlink', [from], THEN);
  draft.add('unlink', [`${to}/..`], THEN);
  draft.add('link', [parentOf(to), `${to}/..`], THEN);
};

const rename: Move = (draft) => {
  const from = draft.name(draft.pick(['file', 'file', 'fifo']));
  draft.add('link', [from, draft.path('file')]);
  draft.add('unlink', [from], THEN);
};

const list: Move = (draft) => {
  const directory = variable(VARIABLE.scratch);
  draft.add('open', [draft.pick(['.', '.', draft.name('directory')]), 0, 0], { variable: VARIABLE.scratch });
  const more = { flags: AFTER_SUCCESS | FILLS | NOT_SEMAPHORE, shown: LISTING_BYTES };
  if (draft.chance(60)) draft.add('read', [directory, buffer, LISTING_BYTES], { ...more, show: showSlots });
  else
    draft.add(
      'getdents',
      [directory, draft.orBad(buffer), draft.pick([4, 30, LISTING_BYTES, LISTING_BYTES])],
      {
        ...more,
        show: showDirents,
      },
    );
  draft.add('close', [directory], THEN);
};

const chmod: Move = (draft) => draft.add('chmod', [draft.path(), octal(draft.mode())]);
const chown: Move = (draft) => draft.add('chown', [draft.path(), draft.pick(USERS), draft.pick(GROUPS)]);

export const NAME_MOVES: Moves = [
  [14, stat],
  [6, (draft) => draft.add('link', [draft.path('file'), draft.path('file')])],
  [7, (draft) => draft.add('unlink', [draft.path(draft.pick(['file', 'file', 'file', 'fifo']))])],
  [2, rename],
  [3, mknod],
  [5, (draft) => mkdir(draft, draft.path('directory'), draft.mode())],
  [4, (draft) => draft.add('rmdir', [draft.path('directory')])],
  [1, makeDirectory],
  [1, renameDirectory],
  [2, (draft) => draft.add('chdir', [draft.chance(50) ? '/' : draft.path('directory')])],
  [3, list],
];

export const ATTRIBUTE_MOVES: Moves = [
  [12, stat],
  [6, chmod],
  [5, chown],
  [6, utime],
  [6, (draft) => draft.add('access', [draft.path(), draft.below(draft.chance(95) ? 8 : 64)])],
  [2, (draft) => draft.add('umask', [octal(draft.pick([0, 0, 0o22, 0o77, 0o777, 0o7027]))])],
];
