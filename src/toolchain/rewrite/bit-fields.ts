// bcc gives a bit-field the whole of its type. Here a run of fields becomes one unsigned integer, their unit, which
// they fill from its low end as on XENIX. A field is read by a shift and a mask, and changed by guest/lib/bits.c.
import { spelling } from './repairs.js';
import type { Operand, Repairs } from './repairs.js';
import type { Span, Tokens } from './tokens.js';
import { alignmentOf, INT, isIntegral, LONG, sizeOf, UNSIGNED } from './types.js';
import type { Bits, Member, Structure, Type } from './types.js';

/** A field is never negative, whatever it is declared as. */
function valueType(width: number): Type {
  if (width <= 16) return width < 16 ? INT : UNSIGNED;
  return { kind: 'long', unsigned: width === 32 };
}

/** Places a field after those that the structure has so far. */
export function allotBits(
  tokens: Tokens,
  { kind, members }: Structure,
  { name, type }: Member,
  width: number,
): Member {
  const room = 8 * sizeOf(type);
  if (!isIntegral(type) || width < 0 || width > room)
    tokens.fail('a bit-field must fit in a char, an int or a long');
  const last = kind === 'struct' ? members.at(-1)?.bits : undefined;
  const shift = last ? last.shift + last.width : 0;
  let bits: Bits;
  if (last && width === 0) bits = { ...last, shift, width: 8 * sizeOf(last.unit.type) - shift };
  else if (last?.unit.type.kind === type.kind && shift + width <= room) bits = { ...last, shift, width };
  else
    bits = {
      unit: { name: `_unit${tokens.position}`, type: { ...type, unsigned: true } as Type },
      shift: 0,
      width,
    };
  return { name, type: valueType(width), bits };
}

/** Before `next` is added. XENIX's compiler gives it the bytes that a unit has left over. */
export function noticeLayout(tokens: Tokens, { kind, members }: Structure, next: Member): void {
  const last = members.at(-1)?.bits;
  if (kind === 'union' || !last || next.bits?.unit === last.unit) return;
  const spare = sizeOf(last.unit.type) - Math.ceil((last.shift + last.width) / 8);
  if (spare >= alignmentOf((next.bits?.unit ?? next).type)) {
    tokens.warn('XENIX would put this member closer to the bit-field before it');
  }
}

/** What bcc sees in a field's place: nothing, unless it is the first of its unit. */
export function unitDeclaration({ bits }: Member): string {
  return bits?.shift === 0 ? `${spelling(bits.unit.type)} ${bits.unit.name};` : '';
}

/** `operand` ends with the field's name. */
export function readField(tokens: Tokens, operand: Operand, bits: Bits): Operand {
  const { unit, shift, width } = bits;
  tokens.replace({ first: operand.last, last: operand.last }, unit.name!);
  const holder = tokens.textOf(operand);
  const mask = `0x${(2 ** width - 1).toString(16)}${unit.type.kind === 'long' ? 'L' : ''}`;
  tokens.wrap(operand, `((${spelling(operand.type)})((((`, `)+0)>>${shift})&${mask}))`);
  return { ...operand, field: { ...bits, holder } };
}

/** Writes `whole` as a call. `operator` is "=", a binary one, or "p" to add and give the value from before. */
export function changeField(
  tokens: Tokens,
  repairs: Repairs,
  whole: Span,
  target: Operand,
  operator: string,
  amount: string,
): void {
  const { holder, unit, shift, width } = target.field!;
  const args = [`&(${holder})`, sizeOf(unit.type), shift, width, operator.charCodeAt(0), `(long)(${amount})`];
  tokens.replace(whole, `((${spelling(target.type)})_bits(${args.join()}))`);
  repairs.call({ ...whole, type: LONG });
}
