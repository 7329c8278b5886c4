import { changeField, readField } from './bit-fields.js';
import type { Declarators } from './declarators.js';
import { readLiteral } from './literals.js';
import { ASSIGNMENTS, BINARY_OPERATORS, resultOf } from './operators.js';
import { isWide } from './repairs.js';
import type { Operand, Repairs } from './repairs.js';
import type { Scopes } from './scopes.js';
import type { Tokens } from './tokens.js';
import {
  commonType,
  convert,
  foldingType,
  INT,
  isAddress,
  isArithmetic,
  isFloating,
  isUnsigned,
  pointerTo,
  sizeOf,
  targetOf,
  TRUTH,
} from './types.js';
import type { Type } from './types.js';
import { noticeOldAssignment } from './version7.js';

/** Works out the type of each expression, and the value of each constant one, and has it repaired. */
export class Expressions {
  private statementStart = -1;

  constructor(
    private readonly tokens: Tokens,
    private readonly scopes: Scopes,
    private readonly declarators: Declarators,
    private readonly repairs: Repairs,
  ) {}

  /** An expression whose value is thrown away. */
  statement(): void {
    this.statementStart = this.tokens.position;
    this.expression();
  }

  expression(): Operand {
    const first = this.tokens.position;
    let operand = this.assignment();
    while (this.tokens.accept(',')) operand = this.ending(first, this.assignment().type);
    return operand;
  }

  assignment(): Operand {
    const left = this.conditional();
    if (!this.tokens.at(...ASSIGNMENTS)) return left;
    noticeOldAssignment(this.tokens);
    const operator = this.tokens.next().text.slice(0, -1);
    const right = this.assignment();
    if (left.field) {
      const whole = this.tokens.since(left.first);
      changeField(this.tokens, this.repairs, whole, left, operator || '=', this.tokens.textOf(right));
    } else this.repairs.assignment(operator, left, right);
    if (left.first !== this.statementStart || !this.tokens.at(';')) this.repairs.reread(left);
    return this.ending(left.first, left.type);
  }

  constant(): number {
    return this.conditional().value ?? this.tokens.fail('expected a constant');
  }

  private ending(first: number, type: Type, value?: number): Operand {
    return { ...this.tokens.since(first), type, value };
  }

  private conditional(): Operand {
    const condition = this.binary(0);
    if (!this.tokens.accept('?')) return condition;
    const yes = this.expression();
    this.tokens.expect(':');
    const no = this.conditional();
    this.repairs.choice(condition, yes, no);
    const other = [yes.type, no.type].find((type) => !isArithmetic(type));
    const type = other ?? commonType(yes.type, no.type);
    const value = condition.value === undefined || other ? undefined : (condition.value ? yes : no).value;
    return this.ending(condition.first, type, value && convert(value, foldingType(type)));
  }

  private binary(weakest: number): Operand {
    let left = this.unary();
    for (;;) {
      const { text } = this.tokens.peek();
      const operator = BINARY_OPERATORS.get(text);
      if (!operator || operator.precedence <= weakest) return left;
      this.tokens.next();
      const right = this.binary(operator.precedence);
      this.repairs.binary(text, left, right);
      const { type, value } = resultOf(text, left, right);
      const result = this.ending(left.first, type, value);
      if (!isWide(left) && !isWide(right)) this.noticeOverflow(text, result);
      left = result;
      if (value !== undefined && !isFloating(type)) this.repairs.fold(left, type);
    }
  }

  private noticeOverflow(operator: string, result: Operand): void {
    const { value = 0 } = result;
    const isMask = operator === '<<' && value >>> 16 === 0;
    if (!isWide(result) || isMask) return;
    this.tokens.warn(
      `${value} overflows an int; as on XENIX, it stays whole where a long is wanted, and is ${convert(value, INT)} elsewhere`,
    );
  }

  /** An increment or a decrement, once it has been read. */
  private step(operand: Operand, first: number, amount: 1 | -1): Operand {
    const { tokens, repairs } = this;
    const whole = this.ending(first, operand.type);
    const isPostfix = first === operand.first;
    if (operand.field) changeField(tokens, repairs, whole, operand, isPostfix ? 'p' : '+', String(amount));
    else repairs.step(operand);
    return whole;
  }

  private unary(): Operand {
    const { tokens } = this;
    const first = tokens.position;
    if (tokens.accept('sizeof')) return this.sizeof(first);
    if (this.atTypeName()) return this.cast(first);
    if (!tokens.at('*', '&', '++', '--', '!', '-', '+', '~')) return this.postfix();
    const operator = tokens.next();
    const operand = this.unary();
    const { type, value } = operand;
    switch (operator.text) {
      case '*':
        return this.ending(first, type.kind === 'function' ? type : targetOf(type));
      case '&':
        if (operand.field) tokens.fail('a bit-field has no address');
        return this.ending(first, pointerTo(type));
      case '++':
      case '--':
        return this.step(operand, first, operator.text === '++' ? 1 : -1);
      case '!':
        this.repairs.condition(operand);
        return this.ending(first, TRUTH, value === undefined ? undefined : Number(value === 0));
    }
    this.repairs.widen(operand);
    if (operator.text === '+') operator.output = ' ';
    const result = commonType(type, INT);
    if (value === undefined) return this.ending(first, result);
    const folded = operator.text === '~' ? ~value : operator.text === '-' ? -value : value;
    const constant = this.ending(first, result, convert(folded, foldingType(result)));
    if (isUnsigned(result) || isWide(operand) || isWide(constant)) this.repairs.fold(constant, result);
    return constant;
  }

  private cast(first: number): Operand {
    const type = this.typeName();
    const typeName = this.tokens.textOf({ first: first + 1, last: this.tokens.position - 2 });
    const operand = this.unary();
    const { value } = operand;
    const result = this.ending(
      first,
      type,
      value === undefined || isAddress(type) ? undefined : convert(value, type),
    );
    this.repairs.cast(operand, type);
    if (result.value !== undefined && type.kind === 'long') this.repairs.fold(result, type);
    if (type.kind === 'pointer' && value !== undefined) return { ...result, address: value };
    if (type.kind !== 'pointer' || operand.type.kind !== 'pointer') return result;
    return { ...result, recast: { typeName, subject: this.tokens.textOf(operand) } };
  }

  private sizeof(first: number): Operand {
    const subject = this.atTypeName() ? this.typeName() : this.unary().type;
    const result = this.ending(first, INT, sizeOf(subject));
    this.repairs.sizeOf(subject, result);
    return result;
  }

  private atTypeName(): boolean {
    return this.tokens.at('(') && this.declarators.startsType(1);
  }

  private typeName(): Type {
    this.tokens.next();
    const type = this.declarators.typeName();
    this.tokens.expect(')');
    return type;
  }

  private postfix(): Operand {
    const { tokens } = this;
    for (let operand = this.primary(); ;) {
      let { type } = operand;
      if (tokens.accept('[')) {
        const index = this.expression();
        tokens.expect(']');
        this.repairs.widen(index);
        type = targetOf(isAddress(type) ? type : index.type);
      } else if (tokens.accept('(')) {
        type = this.call(type.kind === 'pointer' ? type.target : type);
        this.repairs.call({ ...operand, type });
      } else if (tokens.at('.', '->')) {
        operand = this.member(operand.first, tokens.next().text === '.' ? type : targetOf(type));
        continue;
      } else if (tokens.at('++', '--'))
        this.step(operand, operand.first, tokens.next().text === '++' ? 1 : -1);
      else return operand;
      operand = this.ending(operand.first, type);
    }
  }

  private member(first: number, structure: Type): Operand {
    const name = this.tokens.peek().text;
    const own = 'members' in structure ? structure.members.find((member) => member.name === name) : undefined;
    const member = own ?? this.scopes.find(`.${name}`);
    if (!member || (!own && 'members' in structure)) return this.tokens.fail('no such member');
    this.tokens.next();
    const operand = this.ending(first, member.type);
    return member.bits ? readField(this.tokens, operand, member.bits) : operand;
  }

  private call(callee: Type): Type {
    const parameters = callee.kind === 'function' ? callee.parameters : [];
    for (let index = 0; !this.tokens.accept(')'); index++) {
      if (index > 0) this.tokens.expect(',');
      const argument = this.assignment();
      if (index < parameters.length) this.repairs.argument(argument, parameters[index]);
    }
    return targetOf(callee);
  }

  private primary(): Operand {
    const { tokens } = this;
    const first = tokens.position;
    if (tokens.accept('(')) {
      const inner = this.expression();
      tokens.expect(')');
      return { ...inner, ...tokens.since(first) };
    }
    if (tokens.peek().kind === 'mark') tokens.fail('expected an expression');
    const { type, value } =
      tokens.peek().kind === 'word'
        ? (this.scopes.find(tokens.next().text) ?? { type: INT })
        : readLiteral(tokens);
    return this.ending(first, type, value);
  }
}
