import { MEBIBYTE } from '../media/limits.js';
import type { Report } from '../media/medium.js';
import type { Rescue } from '../media/rescue.js';
import type { MediaSource } from '../media/volumes.js';

const LONG_SEARCH = 256 * MEBIBYTE;

function shellWord(path: string): string {
  const word = path.replace(/^-/, './-');
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Adds to the first problem the command that rescues these images. `words` has the user's word for each file. */
export function withAdvice(
  report: Report,
  images: readonly MediaSource[],
  words: ReadonlyMap<string, string>,
): Report {
  const wordFor = (name: string): string =>
    words.get(name) ?? [...words].find(([file]) => name.startsWith(`${file}(`))?.[1] ?? name;
  const operands = new Set(images.flatMap(({ name, map }) => (map ? [name, map.name] : [name])).map(wordFor));
  let advice = `\n  To get out all that is left: xtool extract --salvage ${[...operands].map(shellWord).join(' ')} rescued`;
  return (problem) => {
    report(problem + advice);
    advice = '';
  };
}

/** The terminal is the guest's, so a long search takes a few plain lines. */
export function inQuarters(note: Report): Rescue['searching'] {
  let shown: string | undefined;
  return (name, done, total) => {
    const line = `searching ${name} for file systems: ${25 * Math.floor((4 * done) / total)}%`;
    if (total >= LONG_SEARCH && line !== shown) note((shown = line));
  };
}
