import { BykeyError } from '../../data/errors';
import { roundHalfAway } from '../../data/types/numeric';
import type { ScalarFunction, ScalarSignature } from '../definition';
import { decimalRounding, ofUnscaled } from './decimals';
import { definer, looped, optional, rowKernel, runLoop, strict, unary, whole } from './lift';
import { roundAt, roundBigint, truncateAt } from './rounding';

const define = definer('numbers', {
  failsOn: {
    round: [1],
    trunc: [1],
    sqrt: [0],
    ln: [0],
    log: 'any',
    log10: [0],
    log2: [0],
    asin: [0],
    acos: [0],
    gcd: 'any',
    width_bucket: [1, 2, 3],
  },
});
const PLACES = 'The number of places';

const sameBigint = strict(['bigint'], 'bigint', (x) => x);

function rounding(round: (x: number, places: number) => number, mode: 'halfAway' | 'towardZero'): ScalarSignature[] {
  return [
    {
      args: ['number', 'number'],
      returns: 'number',
      kernel(site) {
        const places = site.constants[1];
        if (!Number.isInteger(places)) return rowKernel(site, (x: number, p: number) => round(x, whole(p, PLACES)));
        return ([x, p]) =>
          runLoop(
            (out, a, b) => {
              for (let i = 0; i < out.length; i++) out[i] = round(a[i], b[i]);
            },
            x,
            p,
          );
      },
    },
    ...optional(
      1,
      strict(['bigint', 'number'], 'bigint', (x, places = 0) => roundBigint(x, whole(places, PLACES), mode)),
    ),
    ...decimalRounding(mode, true),
  ];
}

function outside(name: string, domain: string, x: number): never {
  throw new BykeyError('input', `${name} needs a number ${domain}, not ${x}. Leave such rows out with WHERE or CASE.`);
}

function positive(x: number): number {
  return x <= 0 ? outside('A logarithm', 'above 0', x) : x;
}

function ratio(name: string, x: number): number {
  return Math.abs(x) > 1 ? outside(name, 'from -1 to 1', x) : x;
}

function real(name: string, help: string, compute: (x: number) => number): ScalarFunction {
  return define(name, `${name.toUpperCase()}(x)`, help, unary('number', 'number', compute));
}

function test(name: string, help: string, holds: (x: number) => boolean): ScalarFunction {
  return define(
    name,
    `${name.toUpperCase()}(x)`,
    help,
    unary('number', 'boolean', (x) => +holds(x)),
  );
}

function gcd(a: bigint, b: bigint): bigint {
  let [x, y] = [a, b];
  while (y !== 0n) [x, y] = [y, x % y];
  return x < 0n ? -x : x;
}

function widthBucket(x: number, low: number, high: number, count: number): number {
  if (whole(count, 'The number of buckets') < 1 || low === high || !Number.isFinite(high - low)) {
    throw new BykeyError('input', 'WIDTH_BUCKET needs two different finite bounds and at least one bucket.');
  }
  const bucket = Math.floor((count * (x - low)) / (high - low)) + 1;
  return Math.max(0, Math.min(bucket, count + 1));
}

export const NUMBER_FUNCTIONS: readonly ScalarFunction[] = [
  define(
    'abs',
    'ABS(x)',
    '`x` without its sign.',
    looped(['number'], 'number', (out, a) => {
      for (let i = 0; i < out.length; i++) out[i] = Math.abs(a[i]);
    }),
    strict(['bigint'], 'bigint', (x) => (x < 0n ? -x : x)),
    ofUnscaled((x) => (x < 0n ? -x : x)),
  ),
  define(
    'sign',
    'SIGN(x)',
    '-1, 0 or 1.',
    unary('number', 'number', (x) => Math.sign(x) || 0),
    strict(['bigint'], 'number', (x) => Math.sign(Number(x))),
  ),
  define(
    'floor',
    'FLOOR(x)',
    'Rounds down.',
    looped(['number'], 'number', (out, a) => {
      for (let i = 0; i < out.length; i++) out[i] = Math.floor(a[i]);
    }),
    sameBigint,
    decimalRounding('floor'),
  ),
  define(
    'ceil, ceiling',
    'CEIL(x)',
    'Rounds up.',
    looped(['number'], 'number', (out, a) => {
      for (let i = 0; i < out.length; i++) out[i] = Math.ceil(a[i]);
    }),
    sameBigint,
    decimalRounding('ceil'),
  ),
  define(
    'round',
    'ROUND(x [, places])',
    'Rounds half away from zero. Negative places round to tens, hundreds and so on.',
    looped(['number'], 'number', (out, a) => {
      for (let i = 0; i < out.length; i++) out[i] = roundHalfAway(a[i]);
    }),
    rounding(roundAt, 'halfAway'),
  ),
  define(
    'trunc, truncate',
    'TRUNC(x [, places])',
    'Rounds toward zero.',
    unary('number', 'number', Math.trunc),
    rounding(truncateAt, 'towardZero'),
  ),
  real('sqrt', 'The square root. A negative `x` is an error.', (x) =>
    Math.sqrt(x < 0 ? outside('SQRT', 'of 0 or more', x) : x),
  ),
  real('cbrt', 'The cube root.', Math.cbrt),
  real('exp', 'e to the power of `x`.', Math.exp),
  real('ln', 'The natural logarithm. For every logarithm, an `x` of 0 or less is an error.', (x) =>
    Math.log(positive(x)),
  ),
  define(
    'log',
    'LOG([base,] x)',
    'The logarithm, to base 10 unless another is given.',
    unary('number', 'number', (x) => Math.log10(positive(x))),
    strict(['number', 'number'], 'number', (base, x) =>
      base === 1 ? null : Math.log10(positive(x)) / Math.log10(positive(base)),
    ),
  ),
  real('log10', 'The logarithm to base 10.', (x) => Math.log10(positive(x))),
  real('log2', 'The logarithm to base 2.', (x) => Math.log2(positive(x))),
  define(
    'pi',
    'PI()',
    '3.14159…',
    strict([], 'number', () => Math.PI),
  ),
  real('degrees', 'Radians as degrees.', (x) => x * (180 / Math.PI)),
  real('radians', 'Degrees as radians.', (x) => x * (Math.PI / 180)),
  real('sin', 'The sine of `x` radians.', Math.sin),
  real('cos', 'The cosine.', Math.cos),
  real('tan', 'The tangent.', Math.tan),
  real('asin', 'The arc sine, in radians.', (x) => Math.asin(ratio('ASIN', x))),
  real('acos', 'The arc cosine.', (x) => Math.acos(ratio('ACOS', x))),
  real('atan', 'The arc tangent.', Math.atan),
  define('atan2', 'ATAN2(y, x)', 'The angle of the point (x, y).', strict(['number', 'number'], 'number', Math.atan2)),
  real('sinh', 'The hyperbolic sine.', Math.sinh),
  real('cosh', 'The hyperbolic cosine.', Math.cosh),
  real('tanh', 'The hyperbolic tangent.', Math.tanh),
  test('isnan', 'Whether `x` is NaN.', Number.isNaN),
  test('isinf', 'Whether `x` is infinite.', (x) => Math.abs(x) === Infinity),
  test('isfinite', 'Whether `x` is neither NaN nor infinite.', Number.isFinite),
  define(
    'gcd',
    'GCD(a, b)',
    'The greatest common divisor of two whole numbers.',
    strict(['number', 'number'], 'number', (a, b) =>
      Number(gcd(BigInt(whole(a, 'An argument of GCD')), BigInt(whole(b, 'An argument of GCD')))),
    ),
    strict(['bigint', 'bigint'], 'bigint', gcd),
  ),
  define(
    'width_bucket',
    'WIDTH_BUCKET(x, low, high, count)',
    'Which of `count` equal ranges holds `x`, from 1. Before `low` it is 0, and from `high` on it is `count + 1`.',
    strict(['number', 'number', 'number', 'number'], 'number', widthBucket),
  ),
];
