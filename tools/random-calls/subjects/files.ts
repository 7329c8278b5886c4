// Opening, reading and writing, on files of every type.
import { S_IFDIR, S_IFIFO } from '../../../src/abi/file-modes.js';
import * as flag from '../../../src/abi/flags.js';
import { FIOCLEX, FIONCLEX, FIORDCHK, TCGETA } from '../../../src/abi/ioctls.js';
import { type Draft, type Move, type Moves, type Subject, VARIABLE } from '../draft.js';
import {
  AFTER_SUCCESS,
  buffer,
  FILLS,
  long,
  NOT_SEMAPHORE,
  octal,
  type Operand,
  PATTERN,
  pointer,
  variable,
} from '../protocol.js';
import { showBytes, showLong, showPair, STATUS } from '../results.js';

const SHOWN_BYTES = 12;
/** All pipes of the oracle share 16 KiB, so only FIFOs get more than a little. */
const MOST_PIPES = 2;
const SMALL_COUNTS = [0, 1, 1, 2, 5, 10, 10, 16, 30, 100];
const LARGE_COUNTS = [512, 1023, 1025, 4000, 5120, 10_239, 10_240, 10_241, 12_000];
const OFFSETS = [0, 0, 0, 1, 5, 10, 20, 50, 100, 511, 512, 1024, 3000, -1, -5, -200];
const FAR_OFFSETS = [70_000, 0x7fffffff, 0x7ffffff0, -0x80000000];

export const letters = (draft: Draft): Operand => pointer(PATTERN + draft.below(26), 'letters');

function openFlags(draft: Draft): Operand {
  const access = draft.chance(1) ? 3 : draft.pick([flag.O_RDONLY, flag.O_WRONLY, flag.O_RDWR, flag.O_RDWR]);
  const { O_NDELAY, O_APPEND, O_CREAT, O_TRUNC, O_EXCL, O_SYNC } = flag;
  return octal(
    access |
      draft.flags([O_NDELAY, 40], [O_APPEND, 20], [O_CREAT, 40], [O_TRUNC, 12], [O_EXCL, 8], [O_SYNC, 4]),
  );
}

export const open: Move = (draft) =>
  draft.addOpening('open', [draft.path('file'), openFlags(draft), octal(draft.mode())]);

export const close: Move = (draft) => {
  draft.add('close', [draft.descriptor()]);
  draft.opened[draft.actor] = Math.max(0, draft.opened[draft.actor] - 1);
};

export function read(draft: Draft, counts = SMALL_COUNTS, file = draft.descriptor()): void {
  draft.add('read', [file, draft.orBad(buffer), draft.pick(counts)], {
    flags: FILLS | NOT_SEMAPHORE,
    shown: SHOWN_BYTES,
    // A directory holds inode numbers.
    show: (reply) => (reply.type === S_IFDIR >> 12 ? String(reply.ax) : showBytes(reply)),
  });
}

export const write: Move = (draft) =>
  draft.add('write', [draft.descriptor(), draft.orBad(letters(draft)), draft.pick(SMALL_COUNTS)]);

/** The real kernel hangs on a seek or a dup of a semaphore. */
export const seek: Move = (draft) => {
  const offset = long(draft.pick(draft.chance(3) ? FAR_OFFSETS : OFFSETS));
  const whence = draft.chance(2) ? draft.pick([3, -1]) : draft.pick([0, 0, 0, 1, 2]);
  draft.add('lseek', [draft.descriptor(), offset, whence], { flags: NOT_SEMAPHORE, show: showLong });
};

const tell: Move = (draft) =>
  draft.add('lseek', [draft.descriptor(), long(0), 1], { flags: NOT_SEMAPHORE, show: showLong });

export const fstat: Move = (draft) => draft.add('fstat', [draft.descriptor(), draft.orBad(buffer)], STATUS);

export const chsize: Move = (draft) => draft.add('chsize', [draft.descriptor(), long(draft.pick(OFFSETS))]);

const duplicate: Move = (draft) => {
  const [from, to] = [draft.below(5), draft.pick([0, 1, 2, 3, 5, 19, 60, -1])];
  const more = { flags: NOT_SEMAPHORE };
  if (draft.chance(33)) draft.addOpening('dup', [from, 0], more);
  else if (draft.chance(50)) draft.addOpening('dup', [octal(from | flag.DUP2_FLAG), to], more);
  else draft.addOpening('fcntl', [from, flag.F_DUPFD, to === 19 ? 12 : to], more);
};

export const fcntl: Move = (draft) => {
  const command = draft.pick([
    flag.F_GETFD,
    flag.F_SETFD,
    flag.F_GETFL,
    flag.F_GETFL,
    flag.F_SETFL,
    flag.F_SETFL,
    20,
  ]);
  const value = draft.chance(80) ? draft.pick([0, 1, flag.O_NDELAY, flag.O_APPEND]) : draft.below(0o4000);
  draft.add('fcntl', [draft.descriptor(), command, octal(value)]);
};

const ioctl: Move = (draft) =>
  draft.add('ioctl', [draft.descriptor(), draft.pick([FIOCLEX, FIONCLEX, FIORDCHK, TCGETA]), buffer]);

const rdchk: Move = (draft) => draft.add('rdchk', [draft.descriptor()]);

/** Through a descriptor that has just been opened by name, and so is no pipe. */
function transferMuch(draft: Draft, path: string): void {
  draft.addOpening('open', [path, octal(flag.O_RDWR | draft.flags([flag.O_NDELAY, 70])), 0], {
    variable: VARIABLE.scratch,
  });
  const file = variable(VARIABLE.scratch);
  for (let count = draft.below(4); count >= 0; count--) {
    if (draft.chance(35)) read(draft, LARGE_COUNTS, file);
    else draft.add('write', [file, letters(draft), draft.pick(LARGE_COUNTS)], { flags: AFTER_SUCCESS });
  }
}

const FILE_MOVES: Moves = [
  [12, open],
  [3, (draft) => draft.addOpening('creat', [draft.path('file'), octal(draft.mode())])],
  [5, close],
  [10, read],
  [12, write],
  [7, seek],
  [3, tell],
  [7, fstat],
  [3, chsize],
  [3, duplicate],
  [4, fcntl],
  [1, ioctl],
  [1, rdchk],
  [1, (draft) => transferMuch(draft, draft.name('file'))],
];

const pipe: Move = (draft) => {
  if (draft.pipes++ >= MOST_PIPES) return;
  draft.opened[draft.actor] += 3;
  draft.addOpening('pipe', [], { show: showPair });
};

const PIPE_MOVES: Moves = [
  [4, pipe],
  [
    3,
    (draft) => draft.add('mknod', [draft.path('fifo'), octal(S_IFIFO | draft.mode()), draft.pick([0, 0, 5])]),
  ],
  [10, (draft) => draft.addOpening('open', [draft.path('fifo'), openFlags(draft), octal(draft.mode())])],
  [5, close],
  [9, read],
  [12, write],
  [6, rdchk],
  [6, fstat],
  [3, (draft) => draft.add('stat', [draft.name('fifo'), buffer], STATUS)],
  [3, fcntl],
  [1, duplicate],
  [2, (draft) => transferMuch(draft, draft.name('fifo'))],
];

export const FILES: Subject = {
  moves: FILE_MOVES,
  begin(draft) {
    draft.addOpening('open', [draft.pick(['a', 'b']), octal(flag.O_RDWR | flag.O_CREAT), octal(0o666)]);
  },
};

export const PIPES: Subject = {
  moves: PIPE_MOVES,
  begin(draft) {
    if (draft.chance(40)) pipe(draft);
    draft.addOpening('open', ['p', octal(draft.pick([flag.O_RDONLY, flag.O_RDWR]) | flag.O_NDELAY), 0]);
  },
};
