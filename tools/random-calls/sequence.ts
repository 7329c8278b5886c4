// The calls of one seed: three processes in a fresh root directory, on a few subjects that the seed chooses.
import { S_IFIFO } from '../../src/abi/file-modes.js';
import { O_CREAT, O_NDELAY, O_RDWR, UL_SFILLIM } from '../../src/abi/flags.js';
import { Draft, GROUPS, type Moves, PROGRAM, type Subject, USERS, VARIABLE } from './draft.js';
import {
  ACTORS,
  BUFFER,
  buffer,
  CONDUCTOR,
  long,
  NULL,
  octal,
  pointer,
  type Step,
  variable,
} from './protocol.js';
import { STATUS } from './results.js';
import { FILES, letters, PIPES } from './subjects/files.js';
import { SHARED_MEMORY, MESSAGES, removeObjects, SEMAPHORE_SETS } from './subjects/ipc.js';
import { LOCKS } from './subjects/locks.js';
import { ATTRIBUTE_MOVES, mkdir, NAME_MOVES, oldTimes } from './subjects/names.js';
import { FILE_LIMIT, forkAs, LIMIT_MOVES, PROCESS_MOVES } from './subjects/processes.js';
import { SEMAPHORES, SHARED_DATA } from './subjects/sharing.js';

/** In the directory where a script is played. */
export const PLAYER = 'player';
const PLAYER_BYTES = 8192;
const MOVES = 100;
const WHOLE_RANGE_OF_NICE = 39;

const SUBJECTS: readonly (readonly [number, Subject])[] = [
  [5, FILES],
  [5, { moves: NAME_MOVES }],
  [3, { moves: ATTRIBUTE_MOVES }],
  [4, PIPES],
  [4, LOCKS],
  [2, SEMAPHORES],
  [2, SHARED_DATA],
  [1, MESSAGES],
  [1, SEMAPHORE_SETS],
  [1, SHARED_MEMORY],
];

function hidden(draft: Draft, addSteps: () => void): void {
  const first = draft.steps.length;
  addSteps();
  draft.steps.push(...draft.steps.splice(first).map((step) => ({ ...step, hidden: true })));
}

function enterNewRoot(draft: Draft, name: string): void {
  draft.add('fork', [draft.actor], { actor: CONDUCTOR });
  draft.add('nice', [-WHOLE_RANGE_OF_NICE]);
  for (const descriptor of [0, 1, 2]) draft.add('close', [descriptor]);
  draft.add('umask', [0]);
  draft.add('ulimit', [UL_SFILLIM, long(FILE_LIMIT)]);
  draft.add('mkdir', [name, 0o777]);
  draft.add('open', [PLAYER, 0, 0]);
  draft.add('chdir', [name]);
  draft.add('chroot', ['.']);
  draft.add('utime', ['.', NULL]);
  draft.add('creat', [PROGRAM, 0o755]);
  // Past the part of the buffer that each command clears.
  const copy = pointer(BUFFER + 1024, 'copy');
  draft.add('read', [0, copy, PLAYER_BYTES], { variable: VARIABLE.scratch });
  draft.add('write', [1, copy, variable(VARIABLE.scratch)]);
  for (const descriptor of [0, 1]) draft.add('close', [descriptor]);
}

function furnish(draft: Draft): void {
  const made = [
    '/',
    ...['d', 'e', 'a', 'b', 'd/a', 'p'].filter((name) => draft.chance(name === 'e' ? 40 : 85)),
  ];
  for (const name of made.slice(1)) {
    if (name === 'd' || name === 'e') mkdir(draft, name, 0o777);
    else if (name === 'p') draft.add('mknod', [name, octal(S_IFIFO | 0o666), 0]);
    else {
      draft.add('creat', [name, octal(0o666)]);
      draft.add('write', [0, letters(draft), draft.pick([10, 40, 100])]);
      draft.add('close', [0]);
    }
  }
  for (const name of made) if (draft.chance(70)) draft.add('utime', [name, oldTimes(draft)]);
}

function cast(draft: Draft): void {
  if (draft.chance(30)) draft.addOpening('open', ['a', octal(O_RDWR | O_NDELAY | O_CREAT), octal(0o666)]);
  for (const actor of ACTORS.slice(1)) forkAs(draft, actor);
  for (const actor of ACTORS.slice(1)) {
    if (draft.chance(30)) continue;
    draft.add('setgid', [draft.pick(GROUPS)], { actor });
    draft.add('setuid', [draft.pick(USERS.slice(1))], { actor });
  }
}

export function sequenceOf(seed: number): Step[] {
  const draft = new Draft(seed);
  hidden(draft, () => enterNewRoot(draft, `s${seed}`));
  furnish(draft);
  cast(draft);
  const subjects = Array.from({ length: 1 + draft.below(4) }, () => draft.weighted(SUBJECTS));
  for (const { begin } of new Set([FILES, ...subjects])) {
    for (draft.actor of ACTORS) if (draft.chance(85)) begin?.(draft);
  }
  const mix: [number, Moves][] = [
    ...subjects.map(({ moves }): [number, Moves] => [20, moves]),
    [2, FILES.moves],
    [2, ATTRIBUTE_MOVES],
    [draft.pick([0, 2, 5]), PROCESS_MOVES],
    [draft.pick([0, 0, 2]), LIMIT_MOVES],
  ];
  for (let move = 0; move < MOVES; move++) {
    if (draft.chance(35)) draft.actor = draft.pick(ACTORS);
    draft.weighted(draft.weighted(mix))(draft);
  }
  for (const name of ['/', '/a', '/d', '/p']) draft.add('stat', [name, buffer], STATUS);
  draft.actor = CONDUCTOR;
  hidden(draft, () => {
    draft.add('dismiss', []);
    removeObjects(draft);
  });
  return draft.steps;
}
