import { readdirSync } from 'node:fs';
import { hostPathKind } from '../../platform/node/paths.js';

const WILDCARD = /[*?]/;
/** The "?" of \\?\C:\disk.img is no wildcard. */
const STEP = /^[\\/]{2}\?[\\/]|[^\\/]+|[\\/]/g;

function namesMatching(folder: string, pattern: string): string[] {
  const source = pattern.replace(/[^\w*?]/g, (character) =>
    character < '\x80' ? `\\${character}` : character,
  );
  const expression = new RegExp(`^${source.replace(/\*+/g, '.*').replaceAll('?', '.')}$`, 'is');
  try {
    return readdirSync(folder || '.')
      .filter((name) => expression.test(name) && (pattern.startsWith('.') || !name.startsWith('.')))
      .sort((one, other) => (one.toLowerCase() < other.toLowerCase() ? -1 : 1));
  } catch {
    return [];
  }
}

/**
 * Windows's shells leave "*" and "?" to each program. No name there can hold either, so quoting does not matter.
 * Matches are sorted, since later images lie over earlier ones. A word that matches nothing stays, to be reported.
 */
export function expandWildcards(word: string): string[] {
  if (!WILDCARD.test(word)) return [word];
  let paths = [''];
  for (const step of word.match(STEP)!) {
    const isPattern = WILDCARD.test(step) && !/^[\\/]/.test(step);
    paths = paths.flatMap((path) =>
      (isPattern ? namesMatching(path, step) : [step]).map((name) => path + name),
    );
  }
  const found = paths.filter(hostPathKind);
  return found.length > 0 ? found : [word];
}
