import type { Dice } from './case-files.js';

const ATOMS = String.raw`a a a b b c . . [ab] [^a] [a-c] []a] [^]b] [a-] [\]a] \. \* \\ x A 1 ^ $ -`.split(
  ' ',
);
const REPEATS = String.raw`* * * * \{2\} \{1,\} \{0,1\} \{1,2\}`.split(' ');

/** A regular expression that XENIX accepts, and how many groups it has. */
export function drawPattern(
  { oneIn, pick, some, below }: Dice,
  maxGroups = 2,
): [text: string, groups: number] {
  let groups = 0;
  const atom = (): string => (oneIn(2) ? pick('ab.') : pick(ATOMS));
  // A "^" that came first would be no atom to repeat.
  const piece = (): string => (oneIn(3) ? `${atom().replace(/^\^/, '\\^')}${pick(REPEATS)}` : atom());
  const item = (): string => {
    if (groups > 0 && oneIn(4)) return `\\${1 + below(groups)}`;
    if (groups === maxGroups || !oneIn(3)) return piece();
    groups++;
    return `\\(${some(1, 2, piece).join('')}\\)`;
  };
  return [`${oneIn(6) ? '^' : ''}${some(1, 3, item).join('')}${oneIn(6) ? '$' : ''}`, groups];
}

export const drawSubject = ({ some, pick }: Dice): string =>
  some(0, 7, () => pick('aaaaabbbbcA1 .*]-')).join('');

export const drawLines = (dice: Dice, most: number): string =>
  dice.some(2, most, () => `${drawSubject(dice)}\n`).join('');
