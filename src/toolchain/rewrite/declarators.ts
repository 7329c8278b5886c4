import { allotBits, noticeLayout, unitDeclaration } from './bit-fields.js';
import type { Scopes } from './scopes.js';
import type { Span, Tokens } from './tokens.js';
import { alignmentOf, INT, isIntegral, pointerTo, storageOf } from './types.js';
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
  /** Of its name. */
  readonly position?: number;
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
      else if (!named && this.atModifiedTypedef(words)) {
        const token = tokens.next();
        const { kind } = this.scopes.find(token.text)!.type;
        words.set((token.output = kind), tokens.since(tokens.position - 1));
      } else if (named || words.size > 0) break;
      else named = this.scopes.find(tokens.next().text)?.type;
    }
    return { storage, type: named ?? this.basicType(words) };
  }

  declarator(base: Type): Declarator {
    const { build, ...rest } = this.shape();
    // A copy, as an initialiser gives a length to the array alone, and not to its typedef.
    return { ...rest, type: build(base.kind === 'array' ? { ...base } : base) };
  }

  /** As in `unsigned WORD w`, which XENIX's compiler takes. */
  private atModifiedTypedef(words: Map<string, Span>): boolean {
    const { type } = this.scopes.find(this.tokens.peek().text)!;
    const { kind, text } = this.tokens.peek(1);
    const isFollowed = kind === 'word' || text === '*' || text === ')';
    return words.size === 1 && words.has('unsigned') && isIntegral(type) && isFollowed;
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

  private members(structure: Structure): void {
    const { tokens } = this;
    while (!tokens.at('}')) this.memberDeclaration(structure);
    // An empty array of words gives a structure of chars the even place and size that it has on XENIX.
    if (storageOf(structure).every(({ type }) => alignmentOf(type) === 1)) {
      tokens.peek().output = 'int _even[0]; }';
    }
    tokens.next();
  }

  private memberDeclaration(structure: Structure): void {
    const { tokens } = this;
    const start = tokens.position;
    const base = this.specifiers().type;
    const specifiers = tokens.since(start);
    const declarators: (Span | string)[] = [];
    do {
      const first = tokens.position;
      let member: Member = this.declarator(base);
      if (tokens.accept(':')) {
        member = allotBits(tokens, structure, member, this.constant());
        declarators.push(unitDeclaration(member));
      } else declarators.push(tokens.since(first));
      noticeLayout(tokens, structure, member);
      structure.members.push(member);
      // Early C let any pointer reach any member.
      if (member.name !== undefined) this.scopes.declare(`.${member.name}`, member);
    } while (tokens.accept(','));
    if (tokens.at('}')) tokens.peek(-1).output += ';';
    else tokens.expect(';');
    if (declarators.every((declarator) => typeof declarator !== 'string')) return;
    const apart = declarators.map((declarator) =>
      typeof declarator === 'string'
        ? declarator
        : `${tokens.textOf(specifiers)} ${tokens.textOf(declarator)};`,
    );
    tokens.replace(tokens.since(start), apart.join(' '));
  }

  private shape(): Shape {
    const { tokens } = this;
    this.dropQualifiers();
    if (tokens.accept('*')) {
      const inner = this.shape();
      return { ...inner, build: (outside) => inner.build(pointerTo(outside)) };
    }
    let shape: Shape = { name: undefined, parameters: [], opening: undefined, build: (outside) => outside };
    if (tokens.peek().kind === 'word')
      shape = { ...shape, position: tokens.position, name: tokens.next().text };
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
      ...(inner.opening ? inner : { name: inner.name, position: inner.position, parameters, opening }),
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
