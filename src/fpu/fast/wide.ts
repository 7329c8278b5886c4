// 128-bit arithmetic, which WebAssembly lacks.
import { type Body, type Operand, type Value, valueOf, type Variable } from './expression.js';

export interface Wide<Half extends Value = Value> {
  readonly high: Half;
  readonly low: Half;
}

const HALF = 32;
const LOW_HALF = 0xffff_ffff;

/** The bits that a right shift by 0 to 63 loses, at the top of a word. */
const lostBy = (value: Value, count: Value): Value => value.left(1).left(count.xor(63));

/** Shifts a word right into a second one. Bits lost beyond that make it odd. */
export function shiftedRight(body: Body, value: Value, distance: Value): Wide<Variable> {
  const count = body.let(distance);
  const high = body.let(value.right(count));
  const low = body.let(lostBy(value, count));
  body.when(count.atLeast(64), () => {
    count.set(count.minus(64).atMost(63));
    high.set(0);
    low.set(value.right(count).or(lostBy(value, count).isNot(0).bit()));
  });
  return { high, low };
}

/** By 0 to 63. */
export function shiftLeft({ high, low }: Wide<Variable>, count: Value): void {
  high.set(high.left(count).or(low.right(1).right(count.xor(63))));
  low.set(low.left(count));
}

export function wideDifference(body: Body, left: Wide, right: Wide): Wide<Variable> {
  return {
    high: body.let(left.high.minus(right.high).minus(left.low.below(right.low).bit())),
    low: body.let(left.low.minus(right.low)),
  };
}

export function wideProduct(body: Body, left: Value, right: Value): Wide<Variable> {
  const [leftHigh, leftLow, rightHigh, rightLow] = [left, right].flatMap((factor) => [
    body.let(factor.right(HALF)),
    body.let(factor.and(LOW_HALF)),
  ]);
  const first = body.let(leftHigh.times(rightLow).plus(leftLow.times(rightLow).right(HALF)));
  const second = leftLow.times(rightHigh).plus(first.and(LOW_HALF));
  return {
    high: body.let(leftHigh.times(rightHigh).plus(first.right(HALF)).plus(second.right(HALF))),
    low: body.let(left.times(right)),
  };
}

/** Knuth's long division, in two digits. The divisor has its top bit set and exceeds the high word. */
export function wideQuotient(body: Body, dividend: Wide, divisor: Value): [quotient: Value, rest: Value] {
  const rest = body.let(dividend.high);
  const divisorHigh = body.let(divisor.right(HALF));
  const nextDigit = (broughtDown: Operand): Value => {
    const digit = body.let(rest.over(divisorHigh));
    const owed = body.let(digit.times(divisor.and(LOW_HALF)));
    rest.set(rest.minus(digit.times(divisorHigh)).left(HALF).or(broughtDown));
    const takeBack = (): void => {
      digit.set(digit.minus(1));
      rest.set(rest.plus(divisor));
    };
    body.when(rest.below(owed), () => {
      takeBack();
      body.when(rest.atLeast(divisor).and(rest.below(owed)), takeBack);
    });
    rest.set(rest.minus(owed));
    return digit;
  };
  const upper = nextDigit(dividend.low.right(HALF));
  return [body.let(upper.left(HALF).or(nextDigit(dividend.low.and(LOW_HALF)))), rest];
}

/** Of a square from 2¹²⁶ up: the root of its high word, then one of Newton's steps. */
export function wideSquareRoot(body: Body, square: Wide): [root: Value, rest: Wide] {
  const upper = body.let(square.high.roughSquareRoot());
  upper.set(upper.atMost(LOW_HALF));
  upper.set(upper.minus(upper.times(upper).above(square.high).bit()));
  const halfRest = square.high
    .minus(upper.times(upper))
    .left(HALF - 1)
    .or(square.low.right(HALF + 1));
  const lower = body.let(halfRest.over(upper));
  const root = body.let(upper.left(HALF).or(lower.atMost(LOW_HALF)));
  const restOf = (): Wide => wideDifference(body, square, wideProduct(body, root, root));
  const overshot = restOf().high.right(63);
  root.set(root.minus(overshot));
  return [root, restOf()];
}

export const widened = (high: Value): Wide => ({ high, low: valueOf(0) });
