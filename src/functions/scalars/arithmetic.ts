import { asNumbers, numberColumn } from '../../data/column';
import type { ScalarFunction, ScalarSignature } from '../definition';
import { addInterval, checkedDate } from './interval';
import { definer, type Loop, looped, runLoop, strict, whole } from './lift';

const operator = definer('operators');
const NUMBERS = ['number', 'number'] as const;
const BIGINTS = ['bigint', 'bigint'] as const;

/** Like `looped`, but NULL where the second argument is zero. */
function dividing(loop: Loop): ScalarSignature {
  return {
    args: NUMBERS,
    returns: 'number',
    kernel:
      ({ constants }) =>
      ([a, b], length) => {
        const result = runLoop(loop, a, b);
        const divisors = asNumbers(b).values;
        if (constants[1] || !divisors.includes(0)) return result;
        const nulls = result.nulls?.slice() ?? new Uint8Array(length);
        for (let i = 0; i < length; i++) if (divisors[i] === 0) nulls[i] = 1;
        return numberColumn(result.values, nulls);
      },
  };
}

/** A long run of one operator arrives as one call, and is worked from the left. */
function chained({ args, returns, kernel }: ScalarSignature): ScalarSignature {
  return {
    args,
    rest: args[1],
    returns,
    kernel(site) {
      if (site.types.length === 2) return kernel(site);
      const pair = kernel({ types: site.types.slice(0, 2), constants: [undefined, undefined], returns: site.returns });
      return (columns, length) => columns.reduce((total, column) => pair([total, column], length));
    },
  };
}

function addDays(date: number, days: number): number {
  return checkedDate(date + whole(days, 'A number of days'));
}

export const ADD_TO_DATE = [
  { ...strict(['date', 'number'], 'date', addDays), failsOn: [1] },
  strict(['timestamp', 'interval'], 'timestamp', addInterval),
];

export const ARITHMETIC: readonly ScalarFunction[] = [
  operator(
    '+',
    'x + y',
    'Adds numbers, a number of days to a date, or an interval to a date or a timestamp.',
    chained(
      looped(NUMBERS, 'number', (out, a, b) => {
        for (let i = 0; i < out.length; i++) out[i] = a[i] + b[i];
      }),
    ),
    chained(strict(BIGINTS, 'bigint', (a, b) => a + b)),
    ADD_TO_DATE,
    { ...strict(['number', 'date'], 'date', (days, date) => addDays(date, days)), failsOn: [0] },
    strict(['interval', 'timestamp'], 'timestamp', (months, days, micros, at) => addInterval(at, months, days, micros)),
    (['number', 'bigint'] as const).map((type) => ({ args: [type], returns: type, kernel: () => (args) => args[0] })),
  ),
  operator(
    '-',
    'x - y',
    'Subtracts as `+` adds; one date from another gives the days between them. `-x` negates.',
    looped(NUMBERS, 'number', (out, a, b) => {
      for (let i = 0; i < out.length; i++) out[i] = a[i] - b[i];
    }),
    strict(BIGINTS, 'bigint', (a, b) => a - b),
    { ...strict(['date', 'number'], 'date', (date, days) => addDays(date, -days)), failsOn: [1] },
    looped(['date', 'date'], 'number', (out, a, b) => {
      for (let i = 0; i < out.length; i++) out[i] = a[i] - b[i];
    }),
    strict(['timestamp', 'interval'], 'timestamp', (at, months, days, micros) =>
      addInterval(at, -months, -days, -micros),
    ),
    looped(['number'], 'number', (out, a) => {
      for (let i = 0; i < out.length; i++) out[i] = -a[i];
    }),
    strict(['bigint'], 'bigint', (a) => -a),
  ),
  operator(
    '*',
    'x * y',
    'Multiplies.',
    chained(
      looped(NUMBERS, 'number', (out, a, b) => {
        for (let i = 0; i < out.length; i++) out[i] = a[i] * b[i];
      }),
    ),
    chained(strict(BIGINTS, 'bigint', (a, b) => a * b)),
  ),
  operator(
    '/',
    'x / y',
    'Divides, keeping the fraction: `7 / 2` is 3.5. NULL if `y` is 0.',
    dividing((out, a, b) => {
      for (let i = 0; i < out.length; i++) out[i] = a[i] / b[i];
    }),
  ),
  operator(
    '//, div',
    'x // y',
    'Divides and truncates toward zero. NULL if `y` is 0.',
    dividing((out, a, b) => {
      for (let i = 0; i < out.length; i++) out[i] = Math.trunc(a[i] / b[i]);
    }),
    strict(BIGINTS, 'bigint', (a, b) => (b === 0n ? null : a / b)),
  ),
  operator(
    '%, mod',
    'x % y',
    'The remainder of `x // y`, which has the sign of `x`. NULL if `y` is 0.',
    dividing((out, a, b) => {
      for (let i = 0; i < out.length; i++) {
        // The remainder of doubles is a call into C, and many times slower than that of integers.
        const x = a[i] | 0;
        const y = b[i] | 0;
        out[i] = x === a[i] && y === b[i] ? (x % y) | 0 : a[i] % b[i];
      }
    }),
    strict(BIGINTS, 'bigint', (a, b) => (b === 0n ? null : a % b)),
  ),
  operator(
    '^, pow, power',
    'x ^ y',
    '`x` to the power of `y`. Also `x ** y`.',
    looped(NUMBERS, 'number', (out, a, b) => {
      for (let i = 0; i < out.length; i++) out[i] = power(a[i], b[i]);
    }),
  ),
];

/** As IEEE 754 has it, where JavaScript differs: 1 to any power is 1, and `10 ^ -5` is 0.00001. */
function power(x: number, y: number): number {
  if (x === 1 || (x === -1 && Math.abs(y) === Infinity)) return 1;
  return x === 10 && Number.isInteger(y) && Math.abs(y) < 400 ? Number(`1e${y}`) : x ** y;
}
