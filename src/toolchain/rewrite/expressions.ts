import type { Declarators } from './declarators.js';
import { readLiteral } from './literals.js';
import type { Literal } from './literals.js';
import { ASSIGNMENTS, BINARY_OPERATORS } from './operators.js';
import type { Scopes } from './scopes.js';
import type { Span, Tokens } from './tokens.js';
import {
  commonType,
  convert,
  INT,
  isFloating,
  isIntegral,
  isText,
  isUnsigned,
  pointerTo,
  sizeOf,
  targetOf,
  UNSIGNED,
} from './types.js';
import type { Type } from './types.js';

/** It has a value if it is an arithmetic constant. */
export interface Operand extends Literal, Span {}

/** A variable that always holds 0, which bcc cannot know. */
export const OPAQUE_ZERO = '_zero';

function isAddress({ kind }: Type): boolean {
  return kind === 'pointer' || kind === 'array' || kind === 'function';
}

/** Works out the type of each expression, and rewrites those that bcc would get wrong. */
export class Expressions {
  constructor(
    private readonly tokens: Tokens,
    private readonly scopes: Scopes,
    private readonly declarators: Declarators,
  ) {}

  expression(): Operand {
    const first = this.tokens.position;
    let operand = this.assignment();
    while (this.tokens.accept(',')) operand = this.ending(first, this.assignment().type);
    return operand;
  }

  assignment(): Operand {
    const left = this.conditional();
    if (!this.tokens.at(...ASSIGNMENTS)) return left;
    const operator = this.tokens.next().text;
    const right = this.assignment();
    if (operator !== '=') this.prepareRight(operator.slice(0, -1), left, right);
    return this.ending(left.first, left.type);
  }

  constant(): number {
    return this.conditional().value ?? this.tokens.fail('expected a constant');
  }

  /** bcc compares and adds a signed char as if it were unsigned, unless a sum has widened it first. */
  widen(operand: Operand): void {
    if (operand.type.kind === 'char' && !isUnsigned(operand.type)) this.tokens.wrap(operand, '((', ')+0)');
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
    this.widen(yes);
    this.widen(no);
    const other = [yes.type, no.type].find((type) => !isIntegral(type) && !isFloating(type));
    const value = condition.value === undefined ? undefined : (condition.value ? yes : no).value;
    return this.ending(condition.first, other ?? commonType(yes.type, no.type), value);
  }

  private binary(weakest: number): Operand {
    let left = this.unary();
    for (;;) {
      const { text } = this.tokens.peek();
      const operator = BINARY_OPERATORS.get(text);
      if (!operator || operator.precedence <= weakest) return left;
      this.tokens.next();
      const right = this.binary(operator.precedence);
      if (text !== '&&' && text !== '||') {
        this.widen(left);
        this.prepareRight(text, left, right);
      }
      const addresses = [left.type, right.type].filter(isAddress);
      let type = commonType(left.type, operator.result === 'left' ? INT : right.type);
      if (operator.result === 'truth' || addresses.length === 2) type = INT;
      else if (addresses.length === 1) type = pointerTo(targetOf(addresses[0]));
      const known = left.value !== undefined && right.value !== undefined;
      const value = known ? convert(Number(operator.fold(left.value!, right.value!)), type) : undefined;
      left = this.ending(left.first, type, value);
    }
  }

  private prepareRight(operator: string, left: Operand, right: Operand): void {
    this.widen(right);
    // bcc divides by a constant power of two with a shift, which rounds a negative number the wrong way.
    const type = commonType(left.type, right.type);
    const divides = (operator === '/' || operator === '%') && type.kind === 'int' && !isUnsigned(type);
    if (divides && left.value === undefined && Number.isInteger(Math.log2(Math.abs(right.value ?? 0)))) {
      this.tokens.wrap(right, '((', `)+${OPAQUE_ZERO})`);
    }
  }

  private unary(): Operand {
    const { tokens } = this;
    const first = tokens.position;
    if (tokens.accept('sizeof')) return this.sizeof(first);
    if (this.atTypeName()) {
      const type = this.typeName();
      const { value } = this.unary();
      return this.ending(
        first,
        type,
        value === undefined || isAddress(type) ? undefined : convert(value, type),
      );
    }
    if (!tokens.at('*', '&', '++', '--', '!', '-', '+', '~')) return this.postfix();
    const operator = tokens.next();
    const operand = this.unary();
    const { type, value } = operand;
    switch (operator.text) {
      case '*':
        return this.ending(first, type.kind === 'function' ? type : targetOf(type));
      case '&':
        return this.ending(first, pointerTo(type));
      case '++':
      case '--':
        return this.ending(first, type);
      case '!':
        return this.ending(first, INT, value === undefined ? undefined : Number(value === 0));
    }
    this.widen(operand);
    if (operator.text === '+') operator.output = ' ';
    const result = commonType(type, INT);
    if (value === undefined) return this.ending(first, result);
    const folded = operator.text === '~' ? ~value : operator.text === '-' ? -value : value;
    return this.ending(first, result, convert(folded, result));
  }

  private sizeof(first: number): Operand {
    const type = this.atTypeName() ? this.typeName() : this.unary().type;
    const operand = this.ending(first, UNSIGNED, sizeOf(type));
    // The cast that is put on a string would hide its length.
    if (isText(type) && operand.value) this.tokens.replace(operand, ` ${operand.value}`);
    return operand;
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
        this.widen(index);
        type = targetOf(isAddress(type) ? type : index.type);
      } else if (tokens.accept('(')) type = this.call(type.kind === 'pointer' ? type.target : type);
      else if (tokens.accept('.')) type = this.member(type);
      else if (tokens.accept('->')) type = this.member(targetOf(type));
      else if (!tokens.accept('++', '--')) return operand;
      operand = this.ending(operand.first, type);
    }
  }

  private member(structure: Type): Type {
    const name = this.tokens.next().text;
    const own = 'members' in structure ? structure.members.find((member) => member.name === name) : undefined;
    return (own ?? this.scopes.find(`.${name}`))?.type ?? INT;
  }

  private call(callee: Type): Type {
    const parameters = callee.kind === 'function' ? callee.parameters : [];
    for (let index = 0; !this.tokens.accept(')'); index++) {
      if (index > 0) this.tokens.expect(',');
      const argument = this.assignment();
      if (index < parameters.length) this.convertArgument(argument, parameters[index]);
    }
    return targetOf(callee);
  }

  /** bcc never sees the prototype, so the conversion that it asks for is spelled out. */
  private convertArgument(argument: Operand, parameter: Type): void {
    const passedAs = (type: Type): string => commonType(type, INT).kind;
    if (passedAs(argument.type) === passedAs(parameter)) return;
    this.tokens.wrap(argument, `((${passedAs(parameter)})(`, '))');
  }

  private primary(): Operand {
    const { tokens } = this;
    const first = tokens.position;
    if (tokens.accept('(')) {
      const { type, value } = this.expression();
      tokens.expect(')');
      return this.ending(first, type, value);
    }
    if (tokens.peek().kind === 'mark') tokens.fail('expected an expression');
    const { type, value } =
      tokens.peek().kind === 'word'
        ? (this.scopes.find(tokens.next().text) ?? { type: INT })
        : readLiteral(tokens);
    return this.ending(first, type, value);
  }
}
