import type { ByteString } from '../../base/bytes.js';
import { Declarators } from './declarators.js';
import type { Declarator } from './declarators.js';
import { Expressions } from './expressions.js';
import { takeString } from './literals.js';
import { HELPERS, Repairs } from './repairs.js';
import { Scopes } from './scopes.js';
import { Tokens } from './tokens.js';
import { isText, pointerTo } from './types.js';
import type { Type } from './types.js';

/**
 * Built for a 64-bit host, bcc loses the upper half of a static double. Each is replaced by a
 * number whose lower half is this word and a count, by which it is found again in the assembly.
 */
export const DOUBLE_MARK = 0xd0b1;

export interface Rewritten {
  readonly source: ByteString;
  readonly staticDoubles: readonly number[];
  readonly warnings: ByteString;
}

/** Turns preprocessed K&R or ANSI C into the part of C that bcc compiles as XENIX's compiler would. */
export function rewrite(source: ByteString): Rewritten {
  const tokens = new Tokens(source);
  const unit = new Unit(tokens);
  while (tokens.peek().kind !== 'end') unit.declaration();
  return {
    source: `${HELPERS}\n${tokens.toString()}`,
    staticDoubles: unit.staticDoubles,
    warnings: tokens.warnings,
  };
}

function asParameter(type: Type): Type {
  if (type.kind === 'array') return pointerTo(type.target);
  return type.kind === 'function' ? pointerTo(type) : type;
}

class Unit {
  readonly staticDoubles: number[] = [];
  private readonly scopes = new Scopes();
  private readonly declarators: Declarators;
  private readonly expressions: Expressions;
  private readonly repairs: Repairs;

  constructor(private readonly tokens: Tokens) {
    this.declarators = new Declarators(tokens, this.scopes, () => this.expressions.constant());
    this.repairs = new Repairs(tokens);
    this.expressions = new Expressions(tokens, this.scopes, this.declarators, this.repairs);
  }

  declaration(adjust = (type: Type): Type => type): void {
    const { tokens, scopes } = this;
    const { type: base, storage } = this.declarators.specifiers();
    if (tokens.accept(';')) return;
    do {
      const declarator = this.declarators.declarator(base);
      const { name = tokens.fail('expected a name'), type } = declarator;
      scopes.declare(name, { type: adjust(type), isTypedef: storage === 'typedef' });
      const hasBody = tokens.at('{') || this.declarators.startsType();
      if (type.kind === 'function' && hasBody) return scopes.within(() => this.definition(declarator));
      if (tokens.accept('=')) this.initialiser(type, storage === 'static' || !scopes.inFunction);
    } while (tokens.accept(','));
    tokens.expect(';');
  }

  private definition({ parameters, opening }: Declarator): void {
    const { tokens } = this;
    const named = parameters.filter(({ name }) => name !== undefined);
    if (opening) tokens.wrap(opening, '', named.map(({ name }) => name).join());
    const declarations = named.map(({ declaration }) => declaration && `${declaration};`);
    tokens.wrap(tokens.since(tokens.position - 1), '', declarations.join(''));
    for (const { name, type } of named) this.scopes.declare(name!, { type: asParameter(type) });
    while (!tokens.at('{')) this.declaration(asParameter);
    this.statement();
  }

  private initialiser(type: Type, isStatic: boolean): void {
    const { tokens } = this;
    if (type.kind === 'array' && isText(type) && tokens.peek(tokens.at('{') ? 1 : 0).kind === 'string') {
      const first = tokens.position;
      const braced = tokens.accept('{');
      const codes = takeString(tokens);
      if (braced) tokens.expect('}');
      // As numbers, since bcc refuses a text that leaves no room for its NUL.
      if (codes.length < (type.length ??= codes.length + 1)) codes.push(0);
      tokens.replace(tokens.since(first), `{${codes.join()}}`);
    } else if (tokens.accept('{')) {
      this.elements(type, isStatic);
      tokens.accept(',');
      tokens.expect('}');
    } else if (isStatic && (type.kind === 'array' || 'members' in type)) this.elements(type, isStatic);
    else this.scalar(type, isStatic);
  }

  private elements(type: Type, isStatic: boolean): void {
    const { tokens } = this;
    let parts = [type];
    if ('members' in type) parts = type.members.map((member) => member.type);
    const limit =
      type.kind === 'array' ? (type.length ?? Infinity) : type.kind === 'union' ? 1 : parts.length;
    if (limit === 0) tokens.fail('nothing to initialise');
    let count = 0;
    do this.initialiser(type.kind === 'array' ? type.target : parts[count], isStatic);
    while (++count < limit && tokens.peek(1).text !== '}' && tokens.accept(','));
    if (type.kind === 'array') type.length ??= count;
  }

  private scalar(type: Type, isStatic: boolean): void {
    const operand = this.expressions.assignment();
    if (!isStatic || type.kind !== 'double') return;
    const count = this.staticDoubles.push(operand.value ?? this.tokens.fail('expected a constant'));
    this.tokens.replace(operand, String(1 + (DOUBLE_MARK * 0x10000 + count) * Number.EPSILON));
  }

  private statement(): void {
    const { tokens, expressions } = this;
    if (tokens.accept('{')) return this.scopes.within(() => this.block());
    if (tokens.accept('if')) {
      this.controlled();
      if (tokens.accept('else')) this.statement();
    } else if (tokens.accept('while', 'switch')) this.controlled();
    else if (tokens.accept('for')) {
      tokens.expect('(');
      this.expressionUpTo(';');
      if (!tokens.at(';')) this.repairs.condition(expressions.expression());
      tokens.expect(';');
      this.expressionUpTo(')');
      this.statement();
    } else if (tokens.accept('do')) {
      this.statement();
      if (!tokens.at('while')) tokens.fail("expected 'while'");
      this.statement();
    } else if (tokens.accept('case')) {
      expressions.constant();
      tokens.expect(':');
      this.labelled();
    } else if (tokens.peek().kind === 'word' && tokens.peek(1).text === ':') {
      tokens.position += 2;
      this.labelled();
    } else {
      tokens.accept('return', 'break', 'continue', 'goto');
      this.expressionUpTo(';');
    }
  }

  private labelled(): void {
    if (!this.tokens.at('}')) this.statement();
  }

  private block(): void {
    while (!this.tokens.accept('}')) {
      if (this.declarators.startsType()) this.declaration();
      else this.statement();
    }
  }

  private controlled(): void {
    const isSwitch = this.tokens.peek(-1).text === 'switch';
    this.tokens.expect('(');
    const subject = this.expressions.expression();
    if (isSwitch) this.repairs.widen(subject);
    else this.repairs.condition(subject);
    this.tokens.expect(')');
    this.statement();
  }

  private expressionUpTo(end: string): void {
    if (!this.tokens.at(end)) this.expressions.expression();
    this.tokens.expect(end);
  }
}
