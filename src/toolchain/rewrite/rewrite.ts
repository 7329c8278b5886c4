import { SEGMENT_SIZE } from '../../abi/address.js';
import type { ByteString } from '../../base/bytes.js';
import { Declarators } from './declarators.js';
import type { Declarator } from './declarators.js';
import { Expressions } from './expressions.js';
import { Initialisers } from './initialisers.js';
import { Names } from './names.js';
import { HELPERS, Repairs } from './repairs.js';
import { Scopes } from './scopes.js';
import { Tokens } from './tokens.js';
import { INT, pointerTo, sizeOf, targetOf } from './types.js';
import type { Type } from './types.js';
import { acceptOldInitialiser } from './version7.js';

export interface RewriteOptions {
  /** Takes `x =+ 1` and `int x 1`. */
  readonly version7?: boolean;
  /** The folder of our own headers. */
  readonly headers: ByteString;
}

export interface Rewritten {
  readonly source: ByteString;
  readonly staticDoubles: readonly number[];
  readonly warnings: ByteString;
}

/** Turns preprocessed K&R or ANSI C into the part of C that bcc compiles as XENIX's compiler would. */
export function rewrite(source: ByteString, { version7, headers }: RewriteOptions): Rewritten {
  const tokens = new Tokens(source, version7);
  const unit = new Unit(tokens, headers);
  while (tokens.peek().kind !== 'end') unit.declaration();
  return {
    source: `${HELPERS}\n${tokens.toString()}`,
    staticDoubles: unit.initialisers.staticDoubles,
    warnings: tokens.warnings,
  };
}

function asParameter(type: Type): Type {
  if (type.kind === 'array') return pointerTo(type.target);
  return type.kind === 'function' ? pointerTo(type) : type;
}

class Unit {
  readonly initialisers: Initialisers;
  private readonly names: Names;
  private readonly scopes = new Scopes();
  private readonly declarators: Declarators;
  private readonly expressions: Expressions;
  private readonly repairs: Repairs;
  /** What the function that is being read returns. */
  private result = INT;

  constructor(
    private readonly tokens: Tokens,
    headers: ByteString,
  ) {
    this.names = new Names(tokens, this.scopes, headers);
    this.declarators = new Declarators(tokens, this.scopes, () => this.expressions.constant());
    this.repairs = new Repairs(tokens);
    this.expressions = new Expressions(tokens, this.scopes, this.declarators, this.repairs);
    this.initialisers = new Initialisers(tokens, this.expressions, this.repairs);
  }

  declaration(adjust = (type: Type): Type => type): void {
    const { tokens, scopes } = this;
    const first = tokens.position;
    const { type: base, storage } = this.declarators.specifiers();
    if (tokens.accept(';')) {
      // -Doff_t=long makes "typedef long long;" of a header's line.
      const whole = tokens.since(first);
      if (storage === 'typedef' && !tokens.textOf(whole).includes('{')) tokens.replace(whole, '');
      return;
    }
    do {
      const declarator = this.declarators.declarator(base);
      const { name = tokens.fail('expected a name'), type, position } = declarator;
      const isDefinition = type.kind === 'function' && (tokens.at('{') || this.declarators.startsType());
      const isLocal = scopes.inFunction && storage !== 'extern' && type.kind !== 'function';
      const defines =
        isDefinition || (type.kind !== 'function' && storage !== 'extern' && storage !== 'typedef');
      if (defines && 'members' in type && type.members.length === 0)
        tokens.fail(`the structure or union of ${name} is not defined`);
      if (defines && sizeOf(adjust(type)) >= SEGMENT_SIZE) tokens.fail(`${name} does not fit in 64 KiB`);
      const meaning = { type: adjust(type), isTypedef: storage === 'typedef', isLocal, position };
      this.names.declare(name, meaning, defines || meaning.isTypedef);
      if (isDefinition) return scopes.within(() => this.definition(declarator));
      if (tokens.accept('=') || (type.kind !== 'function' && acceptOldInitialiser(tokens))) {
        this.initialisers.read(type, storage === 'static' || !scopes.inFunction);
      }
    } while (tokens.accept(','));
    tokens.expect(';');
  }

  private definition({ parameters, opening, type: own }: Declarator): void {
    const { tokens } = this;
    this.result = targetOf(own);
    const named = parameters.filter(({ name }) => name !== undefined);
    if (opening) tokens.wrap(opening, '', named.map(({ name }) => name).join());
    const declarations = named.map(({ declaration }) => declaration && `${declaration};`);
    tokens.wrap(tokens.since(tokens.position - 1), '', declarations.join(''));
    for (const { name, type } of named)
      this.scopes.declare(name!, { type: asParameter(type), isLocal: true });
    while (!tokens.at('{')) this.declaration(asParameter);
    this.statement();
    // bcc looks up the next word before it forgets the parameters.
    tokens.peek(-1).output += ';';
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
      this.repairs.caseLabel(expressions.assignment());
      tokens.expect(':');
      this.labelled();
    } else if (tokens.peek().kind === 'word' && tokens.peek(1).text === ':') {
      tokens.position += 2;
      this.labelled();
    } else if (tokens.accept('return')) {
      if (!tokens.at(';')) this.repairs.conversion(expressions.expression(), this.result);
      tokens.expect(';');
    } else {
      tokens.accept('break', 'continue', 'goto');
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
    if (isSwitch) this.repairs.selector(subject);
    else this.repairs.condition(subject);
    this.tokens.expect(')');
    this.statement();
  }

  private expressionUpTo(end: string): void {
    if (!this.tokens.at(end)) this.expressions.statement();
    this.tokens.expect(end);
  }
}
