// Ids, limits, and what fork, exec and exit do to the rest.
import { UL_GFILLIM, UL_SFILLIM } from '../../../src/abi/flags.js';
import { type Draft, GROUPS, type Move, type Moves, PROGRAM, USERS } from '../draft.js';
import { ACTORS, argumentList, long, NULL, octal } from '../protocol.js';
import { DONE, showLong, showPair } from '../results.js';

/** In blocks. Each sequence starts with it, since xrun's own first limit is higher on purpose. */
export const FILE_LIMIT = 200;

export function forkAs(draft: Draft, child: number): void {
  draft.add('fork', [child], DONE);
  draft.opened[child] = draft.opened[draft.actor];
}

const replaceActor: Move = (draft) => {
  const other = draft.pick(ACTORS.filter((actor) => actor !== draft.actor));
  draft.add('exit', [0], { ...DONE, actor: other });
  forkAs(draft, other);
};

const exec: Move = (draft) => {
  if (draft.chance(60)) {
    draft.add('chown', [PROGRAM, draft.pick(USERS), draft.pick(GROUPS)]);
    draft.add('chmod', [PROGRAM, octal(draft.pick([0o4755, 0o2755, 0o6755, 0o755, 0o4711, 0o750, 0o644]))]);
  }
  const path = draft.chance(80) ? PROGRAM : draft.path();
  draft.add('execve', [path, argumentList(draft.actor + 1), NULL], DONE);
};

export const PROCESS_MOVES: Moves = [
  [4, replaceActor],
  [4, exec],
  [3, (draft) => draft.add('setuid', [draft.chance(5) ? 60_000 : draft.pick(USERS)])],
  [3, (draft) => draft.add('setgid', [draft.chance(5) ? 60_000 : draft.pick(GROUPS)])],
  [3, (draft) => draft.add(draft.pick(['getuid', 'getgid']), [], { show: showPair })],
  [1, (draft) => draft.add('chroot', [draft.chance(70) ? '/' : draft.path('file')])],
  [1, (draft) => draft.add('access', [PROGRAM, draft.below(8)])],
];

export const LIMIT_MOVES: Moves = [
  [
    3,
    (draft) =>
      draft.add('ulimit', [UL_SFILLIM, long(draft.pick([0, 1, 1, 2, 3, 8, FILE_LIMIT]))], { show: showLong }),
  ],
  [
    1,
    (draft) => draft.add('ulimit', [draft.pick([UL_GFILLIM, UL_GFILLIM, 0, 9]), long(0)], { show: showLong }),
  ],
];
