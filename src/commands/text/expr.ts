import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import type { Command, CommandProcess } from '../runtime/command.js';
import { CommandError } from '../runtime/errors.js';
import { Matcher } from './patterns/matching.js';
import { parsePattern } from './patterns/parsing.js';

/** From the loosest to the tightest. */
const LEVELS = [['|'], ['&'], ['=', '==', '!=', '<', '<=', '>', '>='], ['+', '-'], ['*', '/', '%'], [':']];
const RESERVED = new Set([...LEVELS.flat(), ')']);

const isTrue = (value: ByteString): boolean => value !== '' && value !== '0';
const isNumber = (value: ByteString): boolean => /^-?\d+$/.test(value);

/** The number that the value begins with. As on XENIX, it wraps at 32 bits. */
const numberOf = (value: ByteString): number =>
  Number(BigInt.asIntN(32, BigInt(/^-?\d+/.exec(value)?.[0] ?? 0)));

function calculate(left: ByteString, operator: string, right: ByteString): number {
  if (!isNumber(left) || !isNumber(right)) throw new CommandError('non-numeric argument');
  const [one, other] = [left, right].map(numberOf);
  if (operator === '+') return (one + other) | 0;
  if (operator === '-') return (one - other) | 0;
  if (operator === '*') return Math.imul(one, other);
  if (other === 0) throw new CommandError('division by zero');
  return (operator === '/' ? one / other : one % other) | 0;
}

function compare(left: ByteString, operator: string, right: ByteString): boolean {
  const [one, other] = isNumber(left) && isNumber(right) ? [left, right].map(numberOf) : [left, right];
  if (operator === '!=') return one !== other;
  return operator.includes(one === other ? '=' : one < other ? '<' : '>');
}

function* match(self: CommandProcess, subject: ByteString, expression: ByteString): Sleeping<ByteString> {
  const pattern = parsePattern(expression)?.pattern;
  if (!pattern || expression === '') throw new CommandError('RE error');
  if (pattern.groups.length > 1) throw new CommandError("Too many '\\('s");
  const matcher = new Matcher({ ...pattern, isAtStart: true });
  const found = yield* matcher.find(self, subject);
  if (pattern.groups.length > 0) return found ? matcher.group(1) : '';
  return String(found ? matcher.end : 0);
}

/** A start before the text gives nothing, and a negative length gives all the rest. */
function substring(text: ByteString, start: number, length: number): ByteString {
  return start < 1 ? '' : text.slice(start - 1, length < 0 ? undefined : start - 1 + length);
}

class Evaluation {
  private next = 1;

  constructor(private readonly self: CommandProcess) {}

  *whole(): Sleeping<ByteString> {
    const value = yield* this.level(0);
    this.expect(undefined);
    return value;
  }

  private expect(word: ByteString | undefined): void {
    if (this.self.args[this.next++] !== word) throw new CommandError('syntax error');
  }

  private *level(depth: number): Sleeping<ByteString> {
    if (depth === LEVELS.length) return yield* this.operand();
    let value = yield* this.level(depth + 1);
    while (LEVELS[depth].includes(this.self.args[this.next]))
      value = yield* this.apply(value, this.self.args[this.next++], yield* this.level(depth + 1));
    return value;
  }

  private *apply(left: ByteString, operator: string, right: ByteString): Sleeping<ByteString> {
    if (operator === ':') return yield* match(this.self, left, right);
    if (operator === '|') return [left, right].find(isTrue) ?? '0';
    if (operator === '&') return isTrue(left) && isTrue(right) ? left : '0';
    return String(
      /[<=>]/.test(operator) ? Number(compare(left, operator, right)) : calculate(left, operator, right),
    );
  }

  private *operand(): Sleeping<ByteString> {
    const word = this.self.args[this.next++];
    if (word === undefined || RESERVED.has(word)) throw new CommandError('syntax error');
    switch (word) {
      case '(': {
        const value = yield* this.level(0);
        this.expect(')');
        return value;
      }
      case 'length':
        return String((yield* this.operand()).length);
      case 'match':
        return yield* match(this.self, yield* this.operand(), yield* this.operand());
      case 'substr':
        return substring(
          yield* this.operand(),
          numberOf(yield* this.operand()),
          numberOf(yield* this.operand()),
        );
      case 'index': {
        const [text, wanted] = [yield* this.operand(), yield* this.operand()];
        return String(Array.from(text).findIndex((character) => wanted.includes(character)) + 1);
      }
      default:
        return word;
    }
  }
}

export const expr: Command = function* (self) {
  const value = yield* new Evaluation(self).whole();
  yield* self.stdout.write(`${value}\n`);
  return isTrue(value) ? 0 : 1;
};
