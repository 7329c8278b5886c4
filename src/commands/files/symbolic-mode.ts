/** The modes that chmod takes. Set-group-id without group execution means that locks on the file are enforced. */
import { ACCESS_BITS, ANY_EXECUTE_BIT, CHMOD_BITS, S_ISGID, S_ISUID, S_ISVTX } from '../../abi/file-modes.js';
import { CommandError } from '../runtime/errors.js';

const USER_EXECUTE = 0o100;
const GROUP_EXECUTE = 0o010;
const SET_IDS = S_ISUID | S_ISGID;
const CLASSES: Readonly<Record<string, number>> = { u: 0o5700, g: 0o2070, o: 0o0007, a: CHMOD_BITS };
const PERMISSIONS: Readonly<Record<string, number>> = {
  r: 0o444,
  w: 0o222,
  x: 0o111,
  s: SET_IDS,
  t: S_ISVTX,
};
const SHIFTS: Readonly<Record<string, number>> = { u: 6, g: 3, o: 0 };

const badMode = (problem: string, status: number): Error => new CommandError(`ERROR: ${problem}`, status);

/** One operator with what follows it, such as the `-w` of `go+r-w`. */
interface Action {
  readonly classes: number;
  readonly operator: string;
  readonly letters: string;
}

/** Answers a file's new mode. If an action makes no sense for the file, it warns and the mode stays as it is. */
export type ModeChange = (mode: number, file: string, warn: (warning: string) => void) => number;

const union = (letters: string, table: Readonly<Record<string, number>>): number =>
  letters.split('').reduce((bits, letter) => bits | (table[letter] ?? 0), 0);

/** The set-id bits that go with the execute bits of a mode. */
const setIdsOf = (mode: number): number =>
  (mode & USER_EXECUTE ? S_ISUID : 0) | (mode & GROUP_EXECUTE ? S_ISGID : 0);

const isLockable = (mode: number): boolean => (mode & (S_ISGID | GROUP_EXECUTE)) === S_ISGID;

function requireConsistent({ classes, operator, letters }: Action): void {
  const bits = union(letters, PERMISSIONS) & classes;
  if (operator !== '-' && letters.includes('l') && bits & GROUP_EXECUTE)
    throw badMode('Group execution and locking not permitted together', 3);
  if (operator === '=' && bits & SET_IDS & ~setIdsOf(bits))
    throw badMode('Execute permission required for set-ID on execution', 2);
}

function objectionToAdding(bits: number, locks: boolean, mode: number, file: string): string | undefined {
  if (isLockable(mode) && bits & GROUP_EXECUTE)
    return `Group execution not permitted on ${file}, a lockable file`;
  if (isLockable(mode) && bits & S_ISGID) return `Set-group-ID not permitted on ${file}, a lockable file`;
  if (bits & SET_IDS & ~setIdsOf(mode | bits))
    return `Execute permission required for set-ID on execution for ${file}`;
  if (locks && mode & GROUP_EXECUTE) return `Locking not permitted on ${file}, a group executable file`;
  return undefined;
}

/** Undefined after an objection. */
function apply(
  { classes, operator, letters }: Action,
  ...[mode, file, warn]: Parameters<ModeChange>
): number | undefined {
  if (letters in SHIFTS) {
    const copied = (((mode >> SHIFTS[letters]) & 7) * ANY_EXECUTE_BIT) & classes & ACCESS_BITS;
    return operator === '-' ? mode & ~copied : (operator === '=' ? mode & ~classes : mode) | copied;
  }
  const bits = union(letters, PERMISSIONS) & classes;
  const lockBit = letters.includes('l') ? S_ISGID : 0;
  if (operator === '=') return (mode & ~classes & ~(lockBit && GROUP_EXECUTE)) | bits | lockBit;
  if (operator === '+') {
    const objection = objectionToAdding(bits, lockBit !== 0, mode, file);
    if (objection) warn(objection);
    return objection ? undefined : mode | bits | lockBit;
  }
  const setIds = classes & SET_IDS;
  const stranded = (mode & setIdsOf(mode & bits) & ~bits) === setIds ? setIds : 0;
  if (stranded)
    warn(`Corresponding set-ID also disabled on ${file} since set-ID requires execute permission`);
  return mode & ~(isLockable(mode) ? (bits & ~S_ISGID) | lockBit : bits) & ~stranded;
}

/** Throws CommandError. The file creation mask plays no part. */
export function parseMode(text: string): ModeChange {
  if (/^\d/.test(text)) {
    if (!/^[0-7]+$/.test(text)) throw badMode('invalid mode', 6);
    return () => parseInt(text, 8) & CHMOD_BITS;
  }
  const actions = text.split(',').flatMap((clause) => {
    const [, who, rest] = /^([ugoa]*)((?:[-+=](?:[ugo]|[rwxlst]*))*)$/.exec(clause) ?? [];
    if (who === undefined) throw badMode('invalid mode', 5);
    return (rest.match(/[-+=]\w*/g) ?? []).map((word) => {
      const action = { classes: union(who || 'a', CLASSES), operator: word[0], letters: word.slice(1) };
      requireConsistent(action);
      return action;
    });
  });
  return (before, file, warn) => {
    let mode: number | undefined = before;
    for (const action of actions) if (mode !== undefined) mode = apply(action, mode, file, warn);
    return (mode ?? before) & CHMOD_BITS;
  };
}
