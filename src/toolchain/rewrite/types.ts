export interface Arithmetic {
  readonly kind: 'char' | 'int' | 'long' | 'float' | 'double' | 'void';
  readonly unsigned?: boolean;
  /** Of an int that bcc takes for a char: the result of a comparison. */
  readonly isTruth?: boolean;
}

export interface Member {
  readonly name: string | undefined;
  readonly type: Type;
  /** Of a bit-field, whose `type` is then that of its value. */
  readonly bits?: Bits;
}

/** Where a bit-field lies in its unit: the integer that bcc sees in the place of a run of fields. */
export interface Bits {
  readonly unit: Member;
  readonly shift: number;
  readonly width: number;
}

export interface Structure {
  readonly kind: 'struct' | 'union';
  readonly members: Member[];
}

export type Type =
  | Arithmetic
  | Structure
  | { readonly kind: 'pointer'; readonly target: Type }
  | { readonly kind: 'array'; readonly target: Type; length: number | undefined }
  | { readonly kind: 'function'; readonly target: Type; readonly parameters: readonly Type[] };

export const CHAR: Type = { kind: 'char' };
export const INT: Type = { kind: 'int' };
export const TRUTH: Type = { kind: 'int', isTruth: true };
export const UNSIGNED: Type = { kind: 'int', unsigned: true };
export const LONG: Type = { kind: 'long' };
export const DOUBLE: Type = { kind: 'double' };

const SIZES = { void: 1, char: 1, int: 2, pointer: 2, function: 2, long: 4, float: 4, double: 8 };

export function pointerTo(target: Type): Type {
  return { kind: 'pointer', target };
}

/** What is pointed at, held or returned. A misuse is left for bcc to report. */
export function targetOf(type: Type): Type {
  return 'target' in type ? type.target : INT;
}

export function isAddress({ kind }: Type): boolean {
  return kind === 'pointer' || kind === 'array' || kind === 'function';
}

export function isArithmetic(type: Type): boolean {
  return isIntegral(type) || isFloating(type);
}

export function isFloating({ kind }: Type): boolean {
  return kind === 'float' || kind === 'double';
}

export function isIntegral({ kind }: Type): boolean {
  return kind === 'char' || kind === 'int' || kind === 'long';
}

export function isText(type: Type): boolean {
  return type.kind === 'array' && type.target.kind === 'char';
}

export function isUnsigned(type: Type): boolean {
  return 'unsigned' in type && type.unsigned === true;
}

/** The type that arithmetic on the two is done in. As on XENIX, unsigned stays unsigned when it widens. */
export function commonType(left: Type, right: Type): Type {
  if (isFloating(left) || isFloating(right)) return DOUBLE;
  const longs = [left, right].filter(({ kind }) => kind === 'long');
  if (longs.length > 0) return { kind: 'long', unsigned: longs.some(isUnsigned) };
  return isUnsigned(left) || isUnsigned(right) ? UNSIGNED : INT;
}

/** On XENIX even a structure of chars starts at an even address. */
export function alignmentOf(type: Type): number {
  if (type.kind === 'array') return alignmentOf(type.target);
  return type.kind === 'char' ? 1 : 2;
}

/** The members as they lie in memory. */
export function storageOf({ members }: Structure): Member[] {
  return [...new Set(members.map((member) => member.bits?.unit ?? member))];
}

export function sizeOf(type: Type): number {
  if (type.kind === 'array') return (type.length ?? 0) * sizeOf(type.target);
  if (!('members' in type)) return SIZES[type.kind];
  const align = (size: number, part: Type): number => size + (size % alignmentOf(part));
  let size = 0;
  for (const { type: part } of storageOf(type)) {
    size = type.kind === 'union' ? Math.max(size, sizeOf(part)) : align(size, part) + sizeOf(part);
  }
  return align(size, type);
}

/** Whether the two are alike but for their signs. */
export function isAlike(left: Type, right: Type): boolean {
  if (left.kind !== right.kind || sizeOf(left) !== sizeOf(right)) return false;
  if ('members' in left) return left === right;
  return !('target' in left) || isAlike(left.target, targetOf(right));
}

/** XENIX's compiler works out a constant of type int in 32 bits, and cuts it only when it must. */
export function foldingType(type: Type): Type {
  return type.kind === 'int' && !isUnsigned(type) ? LONG : type;
}

/** A constant as it is once converted to `type`. */
export function convert(value: number, type: Type): number {
  if (isFloating(type)) return type.kind === 'float' ? Math.fround(value) : value;
  const unused = 32 - 8 * sizeOf(type);
  return isUnsigned(type) ? (value << unused) >>> unused : (value << unused) >> unused;
}
