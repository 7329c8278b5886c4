import type { Literal } from './literals.js';
import {
  commonType,
  convert,
  foldingType,
  INT,
  isAddress,
  isFloating,
  pointerTo,
  targetOf,
  TRUTH,
} from './types.js';

interface Operator {
  readonly precedence: number;
  readonly result: 'arithmetic' | 'left' | 'truth';
  fold(left: number, right: number): number | boolean;
}

export const BINARY_OPERATORS: ReadonlyMap<string, Operator> = new Map<string, Operator>([
  ['*', { precedence: 10, result: 'arithmetic', fold: (left, right) => left * right }],
  ['/', { precedence: 10, result: 'arithmetic', fold: (left, right) => left / right }],
  ['%', { precedence: 10, result: 'arithmetic', fold: (left, right) => left % right }],
  ['+', { precedence: 9, result: 'arithmetic', fold: (left, right) => left + right }],
  ['-', { precedence: 9, result: 'arithmetic', fold: (left, right) => left - right }],
  ['<<', { precedence: 8, result: 'left', fold: (left, right) => left << right }],
  ['>>', { precedence: 8, result: 'left', fold: (left, right) => Math.floor(left / 2 ** right) }],
  ['<', { precedence: 7, result: 'truth', fold: (left, right) => left < right }],
  ['>', { precedence: 7, result: 'truth', fold: (left, right) => left > right }],
  ['<=', { precedence: 7, result: 'truth', fold: (left, right) => left <= right }],
  ['>=', { precedence: 7, result: 'truth', fold: (left, right) => left >= right }],
  ['==', { precedence: 6, result: 'truth', fold: (left, right) => left === right }],
  ['!=', { precedence: 6, result: 'truth', fold: (left, right) => left !== right }],
  ['&', { precedence: 5, result: 'arithmetic', fold: (left, right) => left & right }],
  ['^', { precedence: 4, result: 'arithmetic', fold: (left, right) => left ^ right }],
  ['|', { precedence: 3, result: 'arithmetic', fold: (left, right) => left | right }],
  ['&&', { precedence: 2, result: 'truth', fold: (left, right) => left !== 0 && right !== 0 }],
  ['||', { precedence: 1, result: 'truth', fold: (left, right) => left !== 0 || right !== 0 }],
]);

export const ASSIGNMENTS = ['=', '*=', '/=', '%=', '+=', '-=', '<<=', '>>=', '&=', '^=', '|='];

export function resultOf(text: string, left: Literal, right: Literal): Literal {
  const operator = BINARY_OPERATORS.get(text)!;
  const working = commonType(left.type, operator.result === 'left' ? INT : right.type);
  const type = operator.result === 'truth' ? TRUTH : working;
  const addresses = [left.type, right.type].filter(isAddress);
  if (addresses.length > 0 && type !== TRUTH)
    return { type: addresses.length === 2 ? INT : pointerTo(targetOf(addresses[0])) };
  const isDecided = text === (left.value ? '||' : '&&');
  if (left.value === undefined || (right.value === undefined && !isDecided)) return { type };
  const [a, b] = [left, right].map(({ value = 0 }) => convert(value, foldingType(working)));
  const value = text === '*' && !isFloating(type) ? Math.imul(a, b) : Number(operator.fold(a, b));
  return Number.isFinite(value) ? { type, value: convert(value, foldingType(type)) } : { type };
}
