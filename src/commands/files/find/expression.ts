import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { CommandError } from '../../runtime/errors.js';
import type { Primaries } from './primaries.js';
import { BAD_EXPRESSION, passes, type Test } from './visit.js';

/** Reads find's expression: `-o` joins terms, a term is factors with or without `-a`, and a factor may have `!`. */
export function* parseExpression(words: ByteString[], primaries: Primaries): Sleeping<Test> {
  const take = (word: string): boolean => words[0] === word && words.shift() !== undefined;

  function* alternatives(): Sleeping<Test> {
    const terms = [yield* term()];
    while (take('-o')) terms.push(yield* term());
    return until(true, terms);
  }

  function* term(): Sleeping<Test> {
    const factors = [yield* factor()];
    while (take('-a') || /^([(!]$|-(?!o$))/.test(words[0] ?? '')) factors.push(yield* factor());
    return until(false, factors);
  }

  function* factor(): Sleeping<Test> {
    if (take('!')) {
      const test = yield* factor();
      return function* (visit) {
        return !(yield* passes(test, visit));
      };
    }
    if (!take('(')) return yield* primaries.read(words);
    const test = yield* alternatives();
    if (!take(')')) throw new CommandError('missing )', BAD_EXPRESSION);
    return test;
  }

  const whole = yield* alternatives();
  if (words.length > 0) throw new CommandError('missing conjunction', BAD_EXPRESSION);
  return whole;
}

/** Tries the tests in turn, until one gives the answer that decides. */
function until(decisive: boolean, tests: readonly Test[]): Test {
  return function* (visit) {
    for (const test of tests) if ((yield* passes(test, visit)) === decisive) return decisive;
    return !decisive;
  };
}
