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
