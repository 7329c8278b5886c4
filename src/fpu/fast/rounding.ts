import { C1, INEXACT, PRECISION_SHIFT, PRECISIONS, Rounding, ROUNDING_SHIFT } from '../layout.js';
import { EXTENDED, LEADING_BIT } from '../real.js';
import { type Operand, type Value, valueOf, type Variable } from './expression.js';
import { type FastUnit, LARGEST_EXPONENT, type Ordinary } from './fast-unit.js';
import { shiftLeft, type Wide } from './wide.js';

/** A result before rounding: `high` has its top bit set, unless the whole is zero. */
export interface Unrounded extends Wide<Variable> {
  readonly sign: Value;
  readonly exponent: Variable;
}

const BOTH_BITS = 3;

export const roundingOf = (unit: FastUnit): Value => unit.control.right(ROUNDING_SHIFT).and(BOTH_BITS);

export function normalize(unit: FastUnit, number: Unrounded): void {
  const count = unit.let(number.high.leadingZeros());
  shiftLeft(number, count);
  number.exponent.set(number.exponent.minus(count));
}

/** Rounds `high` by the fraction in `low`, and says so in the status word. It may wrap to zero. */
export function roundOff(unit: FastUnit, sign: Value, { high, low }: Wide<Variable>): void {
  unit.when(low.isNot(0), () => {
    unit.declineIf(unit.control.and(INEXACT).is(0));
    const increase = unit.let(low.or(high.and(1)).above(LEADING_BIT).bit());
    unit.when(roundingOf(unit).isNot(Rounding.Nearest), () =>
      increase.set(roundingOf(unit).is(sign.is(0).choose(Rounding.Up, Rounding.Down)).bit()),
    );
    high.set(high.plus(increase));
    unit.status.set(unit.status.or(increase.times(C1)).or(INEXACT));
  });
}

/** Moves the last `count` bits of `high`, at least one, into the fraction. */
function narrow({ high, low }: Wide<Variable>, count: Value): void {
  low.set(high.left(count.negated()).or(low.isNot(0).bit()));
  high.set(high.right(count));
}

/** Rounds to the given precision, or else the control word's. Declines beyond a register's range. */
export function round(unit: FastUnit, number: Unrounded, precision?: number): Ordinary {
  const { sign, exponent, high } = number;
  const roundDropping = (count: Value): void => {
    narrow(number, count);
    roundOff(unit, sign, number);
    high.set(high.left(count));
  };
  const roundByControl = (): void => {
    const setting = unit.let(unit.control.right(PRECISION_SHIFT).and(BOTH_BITS));
    const dropped = (which: number): Operand => EXTENDED.precision - PRECISIONS[which];
    unit.when(
      setting.and(1).isNot(0),
      () => roundOff(unit, sign, number),
      () => roundDropping(unit.let(setting.is(0).choose(dropped(0), dropped(2)))),
    );
  };
  unit.when(
    high.isNot(0),
    () => {
      if (precision === undefined) roundByControl();
      else if (precision === EXTENDED.precision) roundOff(unit, sign, number);
      else roundDropping(valueOf(EXTENDED.precision - precision));
      unit.when(high.is(0), () => {
        high.set(LEADING_BIT);
        exponent.set(exponent.plus(1));
      });
      unit.declineIf(exponent.outside(1, LARGEST_EXPONENT));
    },
    () => exponent.set(0),
  );
  return { sign, exponent, digits: high };
}
