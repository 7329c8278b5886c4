import type { Expressions } from './expressions.js';
import { takeString } from './literals.js';
import type { Repairs } from './repairs.js';
import type { Tokens } from './tokens.js';
import { isText, storageOf } from './types.js';
import type { Member, Structure, Type } from './types.js';

/**
 * Built for a 64-bit host, bcc loses the upper half of a static double. Each is replaced by a
 * number whose lower half is this word and a count, by which it is found again in the assembly.
 */
export const DOUBLE_MARK = 0xd0b1;

/** Reads initialisers, and leaves braces round every aggregate and nothing else, since bcc misreads other forms. */
export class Initialisers {
  readonly staticDoubles: number[] = [];

  constructor(
    private readonly tokens: Tokens,
    private readonly expressions: Expressions,
    private readonly repairs: Repairs,
  ) {}

  read(type: Type, isStatic: boolean): void {
    const { tokens } = this;
    const first = tokens.position;
    const isAggregate = type.kind === 'array' || 'members' in type;
    if (type.kind === 'array' && isText(type) && tokens.peek(tokens.at('{') ? 1 : 0).kind === 'string') {
      const braced = tokens.accept('{');
      const codes = takeString(tokens);
      if (braced) this.close();
      // As numbers, since bcc refuses a text that leaves no room for its NUL.
      if (codes.length < (type.length ??= codes.length + 1)) codes.push(0);
      tokens.replace(tokens.since(first), `{${codes.join()}}`);
    } else if (tokens.accept('{')) {
      this.elements(type, isStatic);
      const end = tokens.position;
      this.close();
      if (!isAggregate)
        for (const mark of [{ first, last: first }, tokens.since(end)]) tokens.replace(mark, ' ');
    } else if (isStatic && isAggregate) {
      this.elements(type, isStatic);
      tokens.wrap(tokens.since(first), '{', '}');
    } else this.scalar(type, isStatic);
  }

  private close(): void {
    this.tokens.accept(',');
    this.tokens.expect('}');
  }

  private acceptNext(): boolean {
    return this.tokens.peek(1).text !== '}' && this.tokens.accept(',');
  }

  private elements(type: Type, isStatic: boolean): void {
    if ('members' in type) return this.members(type, isStatic);
    if (type.kind !== 'array') return this.read(type, isStatic);
    if (type.length === 0) this.tokens.fail('nothing to initialise');
    let count = 0;
    do this.read(type.target, isStatic);
    while (++count < (type.length ?? Infinity) && this.acceptNext());
    type.length ??= count;
  }

  private members(structure: Structure, isStatic: boolean): void {
    const parts = storageOf(structure).slice(0, structure.kind === 'union' ? 1 : undefined);
    if (parts.length === 0) this.tokens.fail('nothing to initialise');
    let unnamed = '';
    let count = 0;
    for (const part of parts) {
      const fields = structure.members.filter(({ bits }) => bits?.unit === part);
      const named = fields.filter(({ name }) => name !== undefined);
      if (fields.length > 0 && named.length === 0) unnamed += '0,';
      else if (count++ > 0 && !this.acceptNext()) return;
      else {
        const first = this.tokens.position;
        if (fields.length > 0) this.unit(named);
        else this.read(part.type, isStatic);
        this.tokens.wrap(this.tokens.since(first), unnamed, '');
        unnamed = '';
      }
    }
  }

  /** The values of the bit-fields that share a unit become one. */
  private unit(fields: readonly Member[]): void {
    const { tokens } = this;
    const first = tokens.position;
    let packed = 0;
    for (const [index, { bits }] of fields.entries()) {
      if (index > 0 && !this.acceptNext()) break;
      packed |= (this.expressions.constant() & (2 ** bits!.width - 1)) << bits!.shift;
    }
    const { type } = fields[0].bits!.unit;
    this.repairs.fold({ ...tokens.since(first), type, value: packed }, type);
  }

  private scalar(type: Type, isStatic: boolean): void {
    const operand = this.expressions.assignment();
    this.repairs.conversion(operand, type);
    if (!isStatic || type.kind !== 'double') return;
    const count = this.staticDoubles.push(operand.value ?? this.tokens.fail('expected a constant'));
    this.tokens.replace(operand, String(1 + (DOUBLE_MARK * 0x10000 + count) * Number.EPSILON));
  }
}
