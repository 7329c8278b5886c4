import type { Literal } from './literals.js';
import type { Span, Tokens } from './tokens.js';
import {
  commonType,
  convert,
  INT,
  isAddress,
  isArithmetic,
  isFloating,
  isText,
  isUnsigned,
  LONG,
} from './types.js';
import type { Bits, Type } from './types.js';

/** It has a value if it is an arithmetic constant. */
export interface Operand extends Literal, Span {
  /** If it is a bit-field. `holder` is the text of its unit. */
  readonly field?: Bits & { readonly holder: string };
  /** If it is a number that is cast to a pointer, as SIG_IGN is. */
  readonly address?: number;
  /** If it is a cast to a pointer: the texts of the type and of what is cast. */
  readonly recast?: { readonly typeName: string; readonly subject: string };
}

/** From guest/lib: a variable that always holds 0, and functions that pass a double on or change a bit-field. */
export const HELPERS = 'extern int _zero; extern double _same(); extern long _whole(), _bits();';

const SIDE_EFFECT = /\+\+|--|=|[\w)\]] \(/;

/** An int constant that has more than an int holds: see foldingType. */
export function isWide({ type, value }: Literal): boolean {
  return type.kind === 'int' && value !== undefined && value !== convert(value, type);
}

export function spelling(type: Type): string {
  return (isUnsigned(type) ? 'unsigned ' : '') + type.kind;
}

/** Whether bcc would refuse a choice between the two for their types, where one is an address. */
function isMixture(...sides: Operand[]): boolean {
  if (!sides.some(({ type }) => isAddress(type)) || sides.some(({ value }) => value === 0)) return false;
  return sides.every(({ type }) => type.kind !== 'function');
}

/** Each of these respells a form that bcc refuses or compiles wrongly. */
export class Repairs {
  /** Where the calls are whose result is a long or a double. */
  private readonly wideCalls: number[] = [];

  constructor(private readonly tokens: Tokens) {}

  call({ type, first }: Operand): void {
    if (type.kind === 'long' || isFloating(type)) this.wideCalls.push(first);
  }

  /** A narrow operand is treated as an unsigned byte, unless a sum has widened it first. */
  widen(operand: Operand): void {
    const { type } = operand;
    if ('isTruth' in type) this.tokens.wrap(operand, '((int)(', ')+0)');
    else if (type.kind === 'char') this.tokens.wrap(operand, '((', ')+0)');
    // Nor is an array taken for a pointer in a difference or a choice.
    else if (type.kind === 'array') this.tokens.wrap(operand, '(&(', ')[0])');
  }

  /** A wide constant is written cut to an int, and so is written again where all of it is wanted. */
  conversion(operand: Operand, type: Type): void {
    if (isWide(operand) && (type.kind === 'long' || isFloating(type))) this.fold(operand, LONG);
  }

  /** The operand of `++` or `--`. */
  step(operand: Operand): void {
    this.target(operand);
    if (operand.type.kind === 'long' || isFloating(operand.type)) this.settleAddress(operand);
  }

  /** The target of an assignment whose value is wanted. */
  reread(left: Operand): void {
    if (isFloating(left.type)) this.settleAddress(left);
  }

  /** bcc adds the constant part of an address to BX before a helper's call, and adds it again for the next use. */
  private settleAddress(operand: Operand): void {
    if (operand.first === operand.last) return;
    this.tokens.wrap(operand, `(*(${spelling(operand.type)} *)((unsigned)&(`, ')|_zero))');
  }

  /** XENIX's compiler lets a cast pointer be changed, as in `((long *)p)++`. */
  private target(operand: Operand): void {
    const { recast } = operand;
    if (recast) this.tokens.replace(operand, `(*(${recast.typeName} *)&(${recast.subject}))`);
  }

  /** A computed double that is tested as it stands is left on the stack, on one branch only. */
  condition(operand: Operand): void {
    this.conversion(operand, LONG);
    if (isFloating(operand.type)) this.tokens.wrap(operand, '((', ')!=0)');
  }

  selector(operand: Operand): void {
    if (operand.type.kind !== 'long' && operand.type.kind !== 'pointer') return this.widen(operand);
    if (operand.type.kind === 'long')
      this.tokens.warn('as on XENIX, a switch looks at the low 16 bits of a long');
    this.tokens.wrap(operand, '((int)(', '))');
  }

  caseLabel(label: Operand): void {
    const value = label.value ?? label.address;
    if (value !== undefined && label.type.kind !== 'int') this.fold({ ...label, value }, INT);
  }

  binary(operator: string, left: Operand, right: Operand): void {
    if (operator === '&&' || operator === '||') for (const operand of [left, right]) this.condition(operand);
    else this.operands(operator, left, right, [left, right]);
  }

  /** `operator` is without its equals sign, and so empty for a plain assignment. */
  assignment(operator: string, left: Operand, right: Operand): void {
    this.target(left);
    if (operator) this.operands(operator, left, right, [right]);
    else this.conversion(right, left.type);
    if (!isFloating(right.type) || isFloating(left.type)) return;
    if (!operator && right.value !== undefined) return this.fold(right, left.type);
    if (left.type.kind !== 'long') return;
    // The right side would be made a long before the operation. Only a target without effects can be repeated.
    const target = this.tokens.textOf(left);
    if (operator && !SIDE_EFFECT.test(target)) {
      this.tokens.replace({ first: left.last + 1, last: left.last + 1 }, '=');
      this.tokens.wrap(right, `(double)${target}${operator}(`, ')');
    }
    this.truncate(right);
  }

  choice(condition: Operand, yes: Operand, no: Operand): void {
    this.condition(condition);
    this.balance([yes, no], yes.type, no.type);
    if (condition.value !== undefined) {
      // The type is lost when the choice is made at compile time.
      const kept = this.tokens.textOf(condition.value ? yes : no);
      this.tokens.replace({ first: condition.first, last: no.last }, `(${kept})`);
    } else if (isFloating(yes.type) || isFloating(no.type)) {
      // A call clears the stack of what each side has left on it.
      for (const side of [yes, no]) this.passThrough('_same', side);
    } else if (yes.type.kind === 'int' && no.type.kind === 'int') {
      // A choice between two small constants would be a char.
      this.tokens.wrap({ first: condition.first, last: no.last }, '((', ')+0)');
    } else if (isMixture(yes, no)) this.tokens.wrap(isAddress(yes.type) ? no : yes, '((void *)(', '))');
  }

  cast(operand: Operand, type: Type): void {
    const { kind } = type;
    this.conversion(operand, type);
    // A cast from char to int would be dropped as needless.
    if (kind === 'int') this.widen(operand);
    if (kind === 'long' && operand.value === undefined && isFloating(operand.type)) this.truncate(operand);
  }

  /** Writes a constant as an integer of that type. bcc would fold it in the host's 64 bits. */
  fold(constant: Operand, type: Type): void {
    const value = convert(constant.value ?? 0, type);
    this.tokens.replace(constant, `((${spelling(commonType(type, INT))})${value}L)`);
  }

  /** It is an int on XENIX. bcc's is unsigned, or a long from 32 KiB on, and wrong for a string or a truth. */
  sizeOf(subject: Type, result: Operand): void {
    if ((isText(subject) || 'isTruth' in subject) && result.value) this.fold(result, INT);
    else this.tokens.wrap(result, '((int)(', '))');
  }

  /** bcc never sees the prototype, so the conversion that it asks for is spelled out. */
  argument(argument: Operand, parameter: Type): void {
    this.conversion(argument, parameter);
    const passedAs = (type: Type): string => commonType(type, INT).kind;
    if (passedAs(argument.type) !== passedAs(parameter))
      this.tokens.wrap(argument, `((${passedAs(parameter)})(`, '))');
  }

  /** A double cannot be made a long in line while an address is in BX. */
  private truncate(operand: Operand): void {
    this.passThrough('_whole', operand);
  }

  private passThrough(helper: string, operand: Operand): void {
    this.tokens.wrap(operand, `(${helper}((`, ')))');
    this.wideCalls.push(operand.first);
  }

  /** An address that is kept in BX over a call would replace part of a wide result. */
  private fetchBeforeCall(operand: Operand, { first, last }: Operand): void {
    const isAtRisk = this.wideCalls.some((position) => position >= first && position <= last);
    if (isAtRisk && operand.value === undefined && isArithmetic(operand.type))
      this.tokens.wrap(operand, '((', ')+0)');
  }

  private operands(operator: string, left: Operand, right: Operand, values: readonly Operand[]): void {
    for (const value of values) this.fetchBeforeCall(value, value === left ? right : left);
    if (
      operator === '<<' &&
      left.value === undefined &&
      left.type.kind !== 'long' &&
      (right.value ?? 0) > 15
    ) {
      this.tokens.warn(`a shift by ${right.value} loses the whole of an int; cast it to long first`);
    }
    if (operator === '<<' || operator === '>>') for (const value of values) this.widen(value);
    else this.balance(values, left.type, right.type);
    // Division by a constant power of two becomes a shift, which rounds a negative number the wrong way.
    const type = commonType(left.type, right.type);
    const divides = (operator === '/' || operator === '%') && type.kind === 'int' && !isUnsigned(type);
    if (
      divides &&
      left.value === undefined &&
      Number.isInteger(Math.log2(Math.abs(convert(right.value ?? 0, type))))
    ) {
      this.tokens.wrap(right, '((', ')+_zero)');
    }
  }

  /** Spells out the usual conversions, as a long that meets an unsigned int would become unsigned. */
  private balance(operands: readonly Operand[], left: Type, right: Type): void {
    const type = commonType(left, right);
    for (const operand of operands) {
      this.widen(operand);
      if (!isArithmetic(left) || !isArithmetic(right)) continue;
      this.conversion(operand, type);
      const own = operand.type.kind === 'float' ? operand.type : commonType(operand.type, INT);
      if (own.kind === type.kind && isUnsigned(own) === isUnsigned(type)) continue;
      if (operand.value !== undefined && !isFloating(type)) this.fold(operand, type);
      else this.tokens.wrap(operand, `((${spelling(type)})(`, '))');
    }
  }
}
