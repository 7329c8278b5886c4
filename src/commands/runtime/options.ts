import type { ByteString } from '../../base/bytes.js';
import { TROUBLE_STATUS, UsageError } from './errors.js';

export interface Options {
  has(letter: string): boolean;
  /** The argument of the option's last use. */
  get(letter: string): ByteString | undefined;
  /** Every use of an option, in order. One that takes no argument has "". */
  readonly given: readonly (readonly [letter: string, argument: ByteString])[];
  readonly operands: readonly ByteString[];
}

/**
 * Reads options as getopt(S) does. In `letters`, a colon follows each that takes an argument. They end at "--"
 * or the first operand, and "-" is an operand. A bad one ends the command with `usage` and `status`.
 */
export function parseOptions(
  { name, args }: { readonly name: string; readonly args: readonly ByteString[] },
  letters: string,
  usage: string,
  status = TROUBLE_STATUS,
): Options {
  const refuse = (problem: string, letter: string): never => {
    throw new UsageError(`${name}: ${problem} -- ${letter}\n${usage}`, status);
  };
  const given: [string, ByteString][] = [];
  let next = 1;
  while (next < args.length && /^-./s.test(args[next])) {
    const word = args[next++];
    if (word === '--') break;
    for (let at = 1; at < word.length; at++) {
      const letter = word[at];
      if (letter === ':' || !letters.includes(letter)) refuse('illegal option', letter);
      if (letters.includes(`${letter}:`)) {
        const argument = word.slice(at + 1) || args[next++];
        given.push([letter, argument ?? refuse('option requires an argument', letter)]);
        break;
      }
      given.push([letter, '']);
    }
  }
  const last = new Map(given);
  return {
    has: (letter) => last.has(letter),
    get: (letter) => last.get(letter),
    given,
    operands: args.slice(next),
  };
}
