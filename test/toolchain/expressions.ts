// Random C expressions with the values that they must have, worked out here without the compiler.
import fc from 'fast-check';

const TYPES = {
  char: { bits: 8, signed: true },
  'unsigned char': { bits: 8, signed: false },
  int: { bits: 16, signed: true },
  unsigned: { bits: 16, signed: false },
  long: { bits: 32, signed: true },
  'unsigned long': { bits: 32, signed: false },
  float: {},
  double: {},
};
const NAMES = Object.keys(TYPES);
const SAMPLES = [0, 1, 2, 3, 8, -1, -7, 100, -128, 200, 256, 1000, -32767, 32767, 40000, 70000, -100000];

class Undefined extends Error {}

const isReal = (type) => type === 'float' || type === 'double';

function convert(value, type) {
  if (isReal(type)) return type === 'float' ? Math.fround(value) : value;
  const { bits, signed } = TYPES[type];
  return Number(
    BigInt[signed ? 'asIntN' : 'asUintN'](
      bits,
      BigInt(typeof value === 'bigint' ? value : Math.trunc(value)),
    ),
  );
}

function cast(operand, type) {
  const value = convert(operand.value, type);
  if (isReal(operand.type) && !isReal(type) && value !== Math.trunc(operand.value)) throw new Undefined();
  return value;
}

/** Unsigned stays unsigned as it widens, as in every compiler before ANSI C. */
function common(...types) {
  if (types.some(isReal)) return 'double';
  const longs = types.filter((type) => type.endsWith('long'));
  if (longs.length > 0) return longs.includes('unsigned long') ? 'unsigned long' : 'long';
  return types.some((type) => type.startsWith('unsigned')) ? 'unsigned' : 'int';
}

/** As on XENIX, a constant of type int has 32 bits until it meets something that is not constant. */
const heldAs = (type, isConstant) => (isConstant && type === 'int' ? 'long' : type);

const OPERATORS = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '<': (a, b) => a < b,
  '>=': (a, b) => a >= b,
  '>': (a, b) => a > b,
  '==': (a, b) => a === b,
  '&&': (a, b) => Boolean(a && b),
  '||': (a, b) => Boolean(a || b),
};

function operate(operator, left, right) {
  const isShift = operator === '<<' || operator === '>>';
  const type = isShift ? common(left.type) : common(left.type, right.type);
  if ([left.type, right.type].some(isReal) && (isShift || '%&|^'.includes(operator))) throw new Undefined();
  const isConstant = left.isConstant && (right.isConstant || operator === (left.value ? '||' : '&&'));
  const working = heldAs(type, isConstant || operator === '&&' || operator === '||');
  const [a, b] = [left, right].map(({ value }) =>
    type === 'double' ? value : BigInt(convert(value, working)),
  );
  if (isShift && (right.value < 0 || right.value >= TYPES[type].bits)) throw new Undefined();
  if ('/%'.includes(operator) && (!b || Number(a) / Number(b) === 2 ** (TYPES[type].bits - 1)))
    throw new Undefined();
  const result = OPERATORS[operator](a, b);
  return typeof result === 'boolean'
    ? { type: 'int', value: Number(result), isConstant }
    : { type, value: convert(result, working), isConstant };
}

const identifier = (type) => type.replace(' ', '_');
const sampleOf = (type, index) => convert(SAMPLES[index], type) / (isReal(type) ? 4 : 1);

const DECLARATIONS = NAMES.map((type) => {
  const name = identifier(type);
  const samples = SAMPLES.map((_, index) => sampleOf(type, index));
  return `${type} all_${name}[] = { ${samples.join()} }, *pointer_${name} = all_${name}; ${type} get_${name}(i) { return all_${name}[i]; }`;
}).join('\n');

const anyType = fc.constantFrom(...NAMES);
const anyIndex = fc.nat(SAMPLES.length - 1);
const anyOperator = fc.constantFrom(...Object.keys(OPERATORS));

/** Each node is a function that gives its text, type and value, or throws Undefined. */
function node(parts, build) {
  return fc
    .tuple(...parts)
    .map((values) => () => build(...values.map((part) => (typeof part === 'function' ? part() : part))));
}

const leaf = fc.oneof(
  node(
    [anyType, anyIndex, fc.constantFrom('all_T[I]', 'all_T[one * I]', 'get_T(I)', 'pointer_T[I]')],
    (type, index, form) => ({
      type,
      value: sampleOf(type, index),
      text: form.replaceAll('T', identifier(type)).replace('I', index),
    }),
  ),
  node([anyIndex], (index) => {
    const value = SAMPLES[index];
    return { type: Math.abs(value) > 32767 ? 'long' : 'int', value, isConstant: true, text: `(${value})` };
  }),
);

function tree(depth) {
  if (depth === 0) return leaf;
  const part = tree(depth - 1);
  const binary = node([anyOperator, part, part], (operator, left, right) => ({
    ...operate(operator, left, right),
    text: `(${left.text} ${operator} ${right.text})`,
  }));
  return fc.oneof(
    leaf,
    { arbitrary: binary, weight: 5 },
    node([anyType, part], (type, operand) => ({
      type,
      value: cast(operand, type),
      isConstant: operand.isConstant,
      text: `((${type})${operand.text})`,
    })),
    node(
      [fc.constantFrom(['-', '*', -1], ['~', '^', -1], ['!', '==', 0]), part],
      ([sign, operator, value], operand) => ({
        ...operate(operator, operand, { type: 'int', value, isConstant: true }),
        text: `(${sign}${operand.text})`,
      }),
    ),
    node([part, part, part], (condition, yes, no) => {
      const type = common(yes.type, no.type);
      const chosen = condition.value ? yes : no;
      const isConstant = condition.isConstant && chosen.isConstant;
      return {
        type,
        isConstant,
        value: convert(chosen.value, heldAs(type, isConstant)),
        text: `(${condition.text} ? ${yes.text} : ${no.text})`,
      };
    }),
  );
}

const ASSIGNING = ['+', '-', '*', '/', '%', '&', '|', '^', '<<', '>>'];

const statement = fc.oneof(
  node([tree(3)], ({ type, value, text }) => ({ type, value: convert(value, type), code: `v = ${text};` })),
  node([anyType, tree(2)], (type, right) => ({
    type,
    value: cast(right, type),
    code: `(&v)[one - 1] = ${right.text};`,
  })),
  node(
    [anyType, anyIndex, fc.constantFrom(...ASSIGNING), tree(1), fc.constantFrom('v', '(&v)[one - 1]')],
    (type, index, operator, right, target) => ({
      type,
      value: cast(operate(operator, { type, value: sampleOf(type, index) }, right), type),
      code: `v = all_${identifier(type)}[${index}]; ${target} ${operator}= ${right.text};`,
    }),
  ),
);

/** Blocks of C that each leave a known value in `v`. */
export function randomCases(seed, count) {
  return fc.sample(statement, { seed, numRuns: count }).flatMap((make) => {
    try {
      return make();
    } catch (error) {
      if (error instanceof Undefined) return [];
      throw error;
    }
  });
}

/** A program that prints the value of each case on a line. */
export function programFor(cases) {
  const functions = cases.map(
    ({ type, code }, index) => `case${index}() { ${type} v; ${code} show((double)v); }`,
  );
  const show = `show(v) double v; { printf("%04x%04x%04x%04x\\n", v); }`;
  return [
    DECLARATIONS,
    'int one = 1;',
    show,
    ...functions,
    `main() { ${cases.map((_, index) => `case${index}();`).join('\n')} }\n`,
  ].join('\n');
}

export function valueOfLine(line) {
  return new Float64Array(Uint16Array.from(line.match(/..../g), (word) => parseInt(word, 16)).buffer)[0];
}
