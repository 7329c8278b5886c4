// From words to arguments: substitution, then splitting at IFS, then file names.
import { Errno } from '../../../abi/errno.js';
import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { attempt } from '../../runtime/errors.js';
import { hasWildcards, markQuoted, matchesWildcards, unmark, type MarkedText } from '../../wildcards.js';
import type { Shell } from '../shell.js';
import type { Word } from '../syntax/tree.js';
import { substitute } from './substitution.js';

/** Where each field starts and ends. Any run of separators parts two fields, so none is empty. */
export function fieldSpans(shell: Shell, text: MarkedText): [start: number, end: number][] {
  const separators = shell.variables.valueOf('IFS') ?? '';
  const spans: [number, number][] = [];
  for (let start = 0, at = 0; at <= text.length; at++) {
    if (at < text.length && !separators.includes(text[at])) continue;
    if (at > start) spans.push([start, at]);
    start = at + 1;
  }
  return spans;
}

function* matchesIn(shell: Shell, directory: ByteString, pattern: MarkedText): Sleeping<ByteString[]> {
  const entries = yield* attempt(shell.self.readDirectory(directory || '.'));
  if (entries instanceof Errno) return [];
  const showsHidden = unmark(pattern).startsWith('.');
  return entries
    .filter(({ name }) => (showsHidden || !name.startsWith('.')) && matchesWildcards(pattern, name))
    .map(({ name }) => directory + name);
}

/** From the first wildcard on, every component must match an entry. So a pattern that ends in "/" finds nothing. */
function* matchingFiles(shell: Shell, pattern: MarkedText): Sleeping<ByteString[]> {
  const components = pattern.replaceAll(markQuoted('/'), '/').split('/');
  const fixed = components.splice(0, components.findIndex(hasWildcards));
  let paths = yield* matchesIn(shell, unmark([...fixed, ''].join('/')), components[0]);
  for (const component of components.slice(1)) {
    const found: ByteString[][] = [];
    for (const path of paths) found.push(yield* matchesIn(shell, `${path}/`, component));
    paths = found.flat();
  }
  return paths.sort();
}

/** Unlike later shells, this one splits the text that was written as well as what was substituted. */
export function* expandWords(shell: Shell, words: readonly Word[]): Sleeping<ByteString[]> {
  const args: ByteString[] = [];
  for (const word of words) {
    const text = yield* substitute(shell, word);
    for (const span of fieldSpans(shell, text)) {
      const field = text.slice(...span);
      const files = hasWildcards(field) && !shell.options.has('f') ? yield* matchingFiles(shell, field) : [];
      if (files.length === 0) args.push(unmark(field));
      for (const file of files) args.push(file);
    }
  }
  return args;
}
