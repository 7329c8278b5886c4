const EULER = 0.5772156649015329;
/** From here on the asymptotic series reaches full precision before it diverges. */
const LARGE_ARGUMENT = 25;
const TINY_ARGUMENT = 1e-9;
const RESCALE = 1e100;

/** J0, J1 and on, to well past `order`, by recurring downwards from an arbitrary start and normalising. */
function besselSequence(order: number, x: number): number[] {
  const top = 2 * Math.ceil(Math.max(order, x) / 2 + Math.sqrt(10 * Math.max(order, x)) + 20);
  const values = Array<number>(top + 2).fill(0);
  if (x < TINY_ARGUMENT) {
    values[0] = 1;
    for (let n = 1; n <= top; n++) values[n] = (values[n - 1] * x) / (2 * n);
    return values;
  }
  values[top] = 1;
  for (let n = top; n > 0; n--) {
    values[n - 1] = ((2 * n) / x) * values[n] - values[n + 1];
    if (Math.abs(values[n - 1]) < RESCALE) continue;
    for (let above = n - 1; above <= top && values[above] !== 0; above++) values[above] /= RESCALE;
  }
  const norm = values.reduce((sum, value, n) => (n % 2 ? sum : sum + 2 * value), -values[0]);
  return values.map((value) => value / norm);
}

/** Hankel's series, for order 0 or 1. */
function forLargeArgument(order: number, x: number): { j: number; y: number } {
  const sums = [0, 0];
  for (let k = 0, term = 1; Math.abs(term) > Number.EPSILON / 16; k++) {
    sums[k % 2] += k & 2 ? -term : term;
    term *= (4 * order * order - (2 * k + 1) ** 2) / (8 * x * (k + 1));
  }
  const [p, q] = sums;
  const [sum, difference] = [Math.sin(x) + Math.cos(x), Math.sin(x) - Math.cos(x)];
  const [cosine, sine] = order === 0 ? [sum, difference] : [difference, -sum];
  const scale = 1 / Math.sqrt(Math.PI) / Math.sqrt(x);
  return { j: scale * (p * cosine - q * sine), y: scale * (p * sine + q * cosine) };
}

function recurUpwards(order: number, x: number, zeroth: number, first: number): number {
  let [value, next] = [zeroth, first];
  for (let n = 1; n <= order && Number.isFinite(value); n++)
    [value, next] = [next, ((2 * n) / x) * next - value];
  return value;
}

export function besselJ(order: number, x: number): number {
  if (!Number.isFinite(x)) return 1 / x;
  if (order < 0) return besselJ(-order, -x);
  if (x < 0) return order % 2 ? -besselJ(order, -x) : besselJ(order, -x);
  if (x < LARGE_ARGUMENT || order >= x) return besselSequence(order, x)[order];
  return recurUpwards(order, x, forLargeArgument(0, x).j, forLargeArgument(1, x).j);
}

/** For a positive x. */
export function besselY(order: number, x: number): number {
  if (!Number.isFinite(x)) return 1 / x;
  if (order < 0) return order % 2 ? -besselY(-order, x) : besselY(-order, x);
  if (x >= LARGE_ARGUMENT) return recurUpwards(order, x, forLargeArgument(0, x).y, forLargeArgument(1, x).y);
  // Neumann's series in the Js, and its derivative.
  const j = besselSequence(0, x);
  const logarithm = Math.log(x / 2) + EULER;
  let [zeroth, first] = [logarithm * j[0], logarithm * j[1] - j[0] / x];
  for (let k = 1; 2 * k + 1 < j.length; k++) {
    const weight = (k % 2 ? -1 : 1) / k;
    zeroth -= 2 * weight * j[2 * k];
    first += weight * (j[2 * k - 1] - j[2 * k + 1]);
  }
  return recurUpwards(order, x, (2 / Math.PI) * zeroth, (2 / Math.PI) * first);
}

const STIRLING_FROM = 15;
const STIRLING_TERMS = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360];

/** The logarithm of the gamma function's magnitude. */
export function logGamma(x: number): number {
  if (x === 1 || x === 2) return 0;
  if (x < 0) return Math.log(Math.PI / Math.abs(Math.sin(Math.PI * (x % 1)))) - logGamma(1 - x);
  let [z, product] = [x, 1];
  for (; z < STIRLING_FROM; z++) product *= z;
  const series = STIRLING_TERMS.reduceRight((sum, term) => sum / (z * z) + term, 0) / z;
  return (z - 0.5) * Math.log(z) - z + Math.log(2 * Math.PI) / 2 + series - Math.log(product);
}

const FRACTION_FROM = 1.5;
const TERMS = 120;

export function erf(x: number): number {
  if (Math.abs(x) >= FRACTION_FROM) return Math.sign(x) * (1 - erfc(Math.abs(x)));
  let sum = 0;
  for (let n = TERMS; n >= 0; n--) sum = 1 + (sum * 2 * x * x) / (2 * n + 3);
  return (2 / Math.sqrt(Math.PI)) * x * Math.exp(-x * x) * sum;
}

export function erfc(x: number): number {
  if (!(x >= FRACTION_FROM)) return 1 - erf(x);
  let fraction = x;
  for (let n = TERMS; n > 0; n--) fraction = x + n / 2 / fraction;
  return Math.exp(-x * x) / Math.sqrt(Math.PI) / fraction;
}
