import type { ByteString } from '../../../base/bytes.js';
import { UsageError } from '../../runtime/errors.js';

/** A line of a script, with those that a backslash joins to it, and how far it has been read. */
export class ScriptLine {
  rest: ByteString;

  constructor(private readonly whole: ByteString) {
    this.rest = whole;
  }

  /** Passes over what `expression`, which is anchored, matches. */
  take(expression: RegExp): RegExpExecArray | undefined {
    const match = expression.exec(this.rest) ?? undefined;
    this.rest = this.rest.slice(match?.[0].length);
    return match;
  }

  require(expression: RegExp): RegExpExecArray {
    return this.take(expression) ?? this.refuse();
  }

  /** Passes over the next `delimiter` that is not escaped. Answers the characters before it, with their escapes. */
  takeUpTo(delimiter: ByteString): ByteString[] {
    const characters: ByteString[] = [];
    for (let character; (character = this.require(/^\\?[^]/)[0]) !== delimiter;) characters.push(character);
    return characters;
  }

  refuse(problem = 'sed: command garbled'): never {
    throw new UsageError(`${problem}: ${this.whole}`);
  }
}
