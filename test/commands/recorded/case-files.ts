import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { seededRandom } from '../../../src/base/random.js';
import type { Case, Outcome, Trial } from './case.js';

export interface Dice {
  /** A whole number from 0 up to, but not including, the bound. */
  readonly below: (bound: number) => number;
  readonly oneIn: (chances: number) => boolean;
  readonly pick: <Item>(items: ArrayLike<Item>) => Item;
  /** From `least` to `most` results of `make`. */
  readonly some: <Item>(least: number, most: number, make: () => Item) => Item[];
}

/** What a file of cases/ exports. */
export interface CaseFile {
  readonly cases?: readonly Case[];
  /** `seeds` is how many are recorded. */
  readonly random?: { readonly seeds: number; readonly draw: (dice: Dice) => Trial };
}

/** `of` is a digest of the case, so that a recording is not taken for that of a case since changed. */
export type Recordings = Record<string, Outcome & { readonly of: string }>;

const local = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const recordingsPath = (file: string): string => local(`outcomes/${file}.json`);

export const caseFileNames = (): string[] =>
  readdirSync(local('cases')).flatMap((name) => /^(.*)\.ts$/.exec(name)?.[1] ?? []);

export const loadCaseFile = (file: string): Promise<CaseFile> => import(`./cases/${file}.ts`);

function diceFor(seed: number): Dice {
  const below = seededRandom(seed);
  return {
    below,
    oneIn: (chances) => below(chances) === 0,
    pick: (items) => items[below(items.length)],
    some: (least, most, make) => Array.from({ length: least + below(most - least + 1) }, make),
  };
}

export function randomCases({ random }: CaseFile, count = random?.seeds ?? 0, firstSeed = 1): Case[] {
  if (!random) return [];
  const seeds = Array.from({ length: count }, (_, index) => firstSeed + index);
  return seeds.map((seed) => ({ name: `seed ${seed}`, ...random.draw(diceFor(seed)) }));
}

export function casesOf(caseFile: CaseFile): Case[] {
  const cases = [...(caseFile.cases ?? []), ...randomCases(caseFile)];
  const twice = cases.find(({ name }, index) => cases.findIndex((other) => other.name === name) < index);
  if (twice) throw new Error(`two cases are named ${twice.name}`);
  return cases;
}

export function digestOf({ script, argv, stdin, files, env, uid, gid, borrow }: Trial): string {
  const given = JSON.stringify([script, argv, stdin, files, env, uid, gid, borrow]);
  return createHash('sha256').update(given).digest('hex').slice(0, 8);
}

export function readRecordings(file: string): Recordings {
  return existsSync(recordingsPath(file)) ? JSON.parse(readFileSync(recordingsPath(file), 'utf8')) : {};
}

/** A line for each case. */
export function writeRecordings(file: string, recordings: Recordings): void {
  const lines = Object.entries(recordings).map((entry) =>
    entry.map((part) => JSON.stringify(part)).join(': '),
  );
  writeFileSync(recordingsPath(file), `{\n${lines.join(',\n')}\n}\n`);
}

/** What ours must give. */
export function expectedOutcome(wanted: Case, recordings: Recordings): Outcome {
  const { of, ...real } = recordings[wanted.name] ?? {};
  if (of !== digestOf(wanted))
    throw new Error(`${wanted.name} has no recording as it stands: npm run record`);
  const { why: _, ...instead } = wanted.differs ?? {};
  return { ...real, ...instead };
}
