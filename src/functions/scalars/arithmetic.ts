import { asNumbers, numberColumn } from '../../data/column';
import type { IntervalParts } from '../../data/intervals';
import { inWholeUnits } from '../../data/intervals';
import { MICROS_PER_DAY, timestampOf } from '../../data/time';
import { intervalCell } from '../../data/types/interval';
import { fromLocal, toLocal } from '../../data/zones';
import type { ScalarFunction, ScalarSignature } from '../definition';
import { decimalOperator, ofUnscaled } from './decimals';
import { addInterval, checkedDate } from './interval';
import { definer, type Loop, looped, runLoop, strict, whole, zoned } from './lift';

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

/** Months and days move the zone's calendar, so a day may be 23 or 25 hours. The rest is time that passes. */
export function addInZone(zone: string | undefined, at: number, ...parts: IntervalParts): number {
  if (!zone) return addInterval(at, ...parts);
  const [months, days, micros] = inWholeUnits(...parts);
  const start = months === 0 && days === 0 ? at : fromLocal(zone, addInterval(toLocal(zone, at), months, days, 0));
  return addInterval(start, 0, 0, micros);
}

function aroundTheClock(micros: number): number {
  return ((Math.round(micros) % MICROS_PER_DAY) + MICROS_PER_DAY) % MICROS_PER_DAY;
}

export const ADD_TO_DATE = [
  { ...strict(['date', 'number'], 'date', addDays), failsOn: [1] },
  zoned(['timestamp', 'parts'], 'timestamp', addInZone),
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
    decimalOperator('+'),
    ADD_TO_DATE,
    { ...strict(['number', 'date'], 'date', (days, date) => addDays(date, days)), failsOn: [0] },
    zoned(['parts', 'timestamp'], 'timestamp', (zone, months, days, micros, at) =>
      addInZone(zone, at, months, days, micros),
    ),
    strict(['time', 'parts'], 'time', (time, _months, _days, micros) => aroundTheClock(time + micros)),
    strict(['parts', 'time'], 'time', (_months, _days, micros, time) => aroundTheClock(time + micros)),
    zoned(['date', 'time'], 'timestamp', (zone, date, time) =>
      zone ? fromLocal(zone, timestampOf(date, time)) : timestampOf(date, time),
    ),
    (['number', 'bigint', 'decimal'] as const).map((type) => ({
      args: [type],
      returns: type,
      kernel: () => (args) => args[0],
    })),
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
    zoned(['timestamp', 'parts'], 'timestamp', (zone, at, months, days, micros) =>
      addInZone(zone, at, -months, -days, -micros),
    ),
    strict(['time', 'parts'], 'time', (time, _months, _days, micros) => aroundTheClock(time - micros)),
    strict(['time', 'time'], 'interval', (a, b) => intervalCell(0, 0, a - b)),
    decimalOperator('-'),
    ofUnscaled((x) => -x),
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
    decimalOperator('*'),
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
    decimalOperator('//'),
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
    decimalOperator('%'),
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
