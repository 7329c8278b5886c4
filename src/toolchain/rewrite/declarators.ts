import type { Scopes } from './scopes.js';
import type { Span, Tokens } from './tokens.js';
import { INT, pointerTo } from './types.js';
import type { Member, Structure, Type } from './types.js';

export interface Specifiers {
  readonly type: Type;
  readonly storage: string | undefined;
}

export interface Parameter extends Member {
  /** Its declaration in a prototype. Empty in an old-style list of names. */
  readonly declaration: string;
}

export interface Declarator extends Member {
  /** Of the function that is being declared. */
  readonly parameters: readonly Parameter[];
  /** The parenthesis that opens them. */
  readonly opening: Span | undefined;
}

/** The type is a function of what stands outside, which is only known once the suffixes have been read. */
interface Shape extends Omit<Declarator, 'type'> {
  readonly build: (outside: Type) => Type;
}

const STORAGE = ['auto', 'register', 'static', 'extern', 'typedef'];
const QUALIFIERS = ['const', 'volatile', 'near'];
const KINDS = ['char', 'float', 'double', 'long', 'void'] as const;
const BASIC = [...KINDS, 'int', 'short', 'signed', 'unsigned'];
const TAGGED = ['struct', 'union', 'enum'];

/** Reads types. Prototypes become old-style declarations, qualifiers go, and char becomes signed. */
export class Declarators {
  constructor(
    private readonly tokens: Tokens,
    private readonly scopes: Scopes,
    private readonly constant: () => number,
  ) {}

  startsType(ahead = 0): boolean {
    const { text } = this.tokens.peek(ahead);
    const meaning = this.scopes.find(text);
    if (meaning) return meaning.isTypedef === true;
    if (text === 'near') return false;
    return [STORAGE, QUALIFIERS, BASIC, TAGGED].some((words) => words.includes(text));
  }

  typeName(): Type {
    return this.declarator(this.specifiers().type).type;
  }

  specifiers(): Specifiers {
    const { tokens } = this;
    const words = new Map<string, Span>();
    let named: Type | undefined;
    let storage: string | undefined;
    for (this.dropQualifiers(); this.startsType(); this.dropQualifiers()) {
      if (tokens.at(...STORAGE)) storage = tokens.next().text;
      else if (tokens.at(...BASIC)) words.set(tokens.next().text, tokens.since(tokens.position - 1));
      else if (tokens.at(...TAGGED)) named = this.tagged();
      else if (named || words.size > 0) break;
      else named = this.scopes.find(tokens.next().text)?.type;
    }
    return { storage, type: named ?? this.basicType(words) };
  }

  declarator(base: Type): Declarator {
    const { build, ...rest } = this.shape();
    return { ...rest, type: build(base) };
  }

  private basicType(words: Map<string, Span>): Type {
    const [char, long] = [words.get('char'), words.get('long')];
    const unsigned = words.has('unsigned');
    if (char && !unsigned && !words.has('signed')) this.tokens.wrap(char, 'signed ', '');
    if (long && (words.has('float') || words.has('double'))) {
      this.tokens.replace(long, '');
      this.tokens.replace(words.get('float') ?? words.get('double') ?? long, 'double');
      return { kind: 'double' };
    }
    return { kind: KINDS.find((kind) => words.has(kind)) ?? 'int', unsigned };
  }

  /** `near` is a keyword only to some XENIX compilers, so it is taken for one only before a star. */
  private dropQualifiers(): void {
    const { tokens } = this;
    while (tokens.at(...QUALIFIERS) && (!tokens.at('near') || tokens.peek(1).text === '*')) {
      tokens.next().output = '';
    }
  }

  private tagged(): Type {
    const { tokens, scopes } = this;
    const keyword = tokens.next().text;
    const tag = tokens.peek().kind === 'word' ? `struct ${tokens.next().text}` : undefined;
    if (keyword === 'enum') return this.enumerators();
    const known = tag === undefined ? undefined : tokens.at('{') ? scopes.findHere(tag) : scopes.find(tag);
    const type: Type = known?.type ?? { kind: keyword === 'union' ? 'union' : 'struct', members: [] };
    if (tag !== undefined && !known) scopes.declare(tag, { type });
    if ('members' in type && tokens.accept('{')) this.members(type);
    return type;
  }

  private enumerators(): Type {
    const { tokens } = this;
    if (!tokens.accept('{')) return INT;
    for (let value = 0; !tokens.accept('}'); value++) {
      const name = tokens.next().text;
      if (tokens.accept('=')) value = this.constant();
      this.scopes.declare(name, { type: INT, value });
      if (!tokens.at('}')) tokens.expect(',');
    }
    return INT;
  }

  private members({ members }: Structure): void {
    const { tokens } = this;
    while (!tokens.accept('}')) {
      const base = this.specifiers().type;
      do {
        const member = this.declarator(base);
        members.push(member);
        // Early C let any pointer reach any member.
        if (member.name !== undefined) this.scopes.declare(`.${member.name}`, member);
        if (tokens.at(':')) this.dropWidth(member);
      } while (tokens.accept(','));
      if (!tokens.at('}')) tokens.expect(';');
    }
  }

  private dropWidth({ name }: Member): void {
    const { tokens } = this;
    const first = tokens.position;
    tokens.warn('a bit-field takes the whole of its type here');
    tokens.next();
    this.constant();
    tokens.replace(tokens.since(first), name === undefined ? ` _padding${first}` : '');
  }

  private shape(): Shape {
    const { tokens } = this;
    this.dropQualifiers();
    if (tokens.accept('*')) {
      const inner = this.shape();
      return { ...inner, build: (outside) => inner.build(pointerTo(outside)) };
    }
    let shape: Shape = { name: undefined, parameters: [], opening: undefined, build: (outside) => outside };
    if (tokens.peek().kind === 'word') shape = { ...shape, name: tokens.next().text };
    else if (tokens.at('(') && tokens.peek(1).text !== ')' && !this.startsType(1)) {
      tokens.next();
      shape = this.shape();
      tokens.expect(')');
    }
    while (tokens.at('[', '(')) shape = tokens.at('[') ? this.arraySuffix(shape) : this.functionSuffix(shape);
    return shape;
  }

  private arraySuffix(inner: Shape): Shape {
    this.tokens.next();
    const length = this.tokens.at(']') ? undefined : this.constant();
    this.tokens.expect(']');
    return { ...inner, build: (target) => inner.build({ kind: 'array', target, length }) };
  }

  private functionSuffix(inner: Shape): Shape {
    const { tokens } = this;
    tokens.next();
    const opening = tokens.since(tokens.position - 1);
    const parameters: Parameter[] = [];
    while (!tokens.accept(')')) {
      if (tokens.at('...')) tokens.next().output = '';
      else parameters.push(this.parameter());
      if (tokens.at(',')) tokens.next().output = '';
      else if (!tokens.at(')')) tokens.fail("expected ')'");
    }
    const types = parameters.filter(({ declaration }) => declaration).map(({ type }) => type);
    return {
      ...(inner.opening ? inner : { name: inner.name, parameters, opening }),
      build: (target) => inner.build({ kind: 'function', target, parameters: types }),
    };
  }

  private parameter(): Parameter {
    const { tokens } = this;
    const first = tokens.position;
    const typed = this.startsType();
    const { name, type } = this.declarator(this.specifiers().type);
    if (tokens.position === first) tokens.fail();
    const declaration = tokens.textOf(tokens.since(first));
    tokens.replace(tokens.since(first), '');
    return { name, type, declaration: typed ? declaration : '' };
  }
}
