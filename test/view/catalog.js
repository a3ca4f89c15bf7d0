// For each aggregate, one query that calls it in every way that it can be called, and rows to ask it of.
import fc from 'fast-check';
import { expect } from 'vitest';
import { AGGREGATES } from '../../src/functions/aggregates/index';

const COLUMNS = {
  number: fc.integer({ min: -40, max: 40 }).map((n) => n / 4),
  integer: fc.integer({ min: -9, max: 300 }),
  bigint: fc.bigInt(-3n, 3n).map((n) => n * 2n ** 70n + 1n),
  text: fc.constantFrom('', 'a', 'b', 'é', '😀', '\0', '\ud800'),
  boolean: fc.boolean(),
  date: fc.constantFrom('1969-12-31', '2024-02-29', '2030-01-01'),
  timestamp: fc.constantFrom('1969-12-31 23:59:59.999999', '2024-02-29 12:00:00', '2024-02-29 12:00:00.000001'),
  money: fc.constantFrom('0.10', '0.20', '-3.05', '99999.99'),
  decimal: fc.constantFrom('0.001', '-7.500', '12345678901234567890.123'),
  time: fc.constantFrom('00:00:00', '09:30:00', '23:59:59.5'),
  interval: fc.constantFrom('1 month', '3 days', '90 minutes'),
  json: fc.constantFrom([1], [1, 2], [], [2]),
};

const TYPES = {
  ...Object.fromEntries(Object.keys(COLUMNS).map((name) => [name, name])),
  integer: 'number',
  money: 'decimal(10,2)',
  decimal: 'decimal(30,3)',
};

/** Each type has two columns, for the aggregates that take two arguments. */
const both = (byName) =>
  Object.fromEntries(Object.entries(byName).flatMap(([name, one]) => [0, 1].map((i) => [`${name}${i}`, one])));

export const OPTIONS = {
  types: { t: { k: 'text', ...both(TYPES) } },
  functions: {
    seen: {
      returns: 'json',
      zero: () => ({ all: new Set(), counts: new Map(), total: 0n }),
      add: ({ all, counts, total }, x) => ({
        all: all.add(x),
        counts: counts.set(x, (counts.get(x) ?? 0) + 1),
        total: total + 1n,
      }),
      merge: (a, b) => ({
        all: new Set([...a.all, ...b.all]),
        counts: [...b.counts].reduce((sum, [x, n]) => sum.set(x, (sum.get(x) ?? 0) + n), a.counts),
        total: a.total + b.total,
      }),
      finish: ({ all, counts, total }) => [Number(total), [...all].sort().map((x) => [x, counts.get(x)])],
    },
  },
};

export const ROW = fc.record({
  k: fc.constantFrom('a', 'b', null),
  ...both(Object.fromEntries(Object.entries(COLUMNS).map(([name, values]) => [name, fc.option(values)]))),
});

const SETTINGS = { number: '0.3', json: '[0.25, 0.5]', text: "'; '", boolean: 'TRUE' };

function* callsOf({ name, usage, signatures }) {
  const own = name.replace(/\/.*/, '');
  for (const { args, settings = 0 } of signatures) {
    const values = args.slice(0, args.length - settings);
    const isOpen = (type) => type === 'any' || type === 'same';
    const last = settings ? [usage.endsWith(', n)') ? '2' : SETTINGS[args.at(-1)]] : [];
    for (const choice of values.some(isOpen) ? Object.keys(COLUMNS) : ['']) {
      const columnFor = (type) =>
        isOpen(type) ? choice : own.startsWith('bit_') && type === 'number' ? 'integer' : type;
      const columns = values.map((type, i) => `${columnFor(type)}${i % 2}`);
      yield `${own}(${[...columns, ...last].join(', ') || '*'})`;
      if (values[0] === 'decimal') yield `${own}(${['money0', ...columns.slice(1), ...last].join(', ')})`;
    }
  }
}

const grouped = (calls, keys = 'k') =>
  `SELECT k, ${calls.map((call, i) => `${call} AS a${i}`).join(', ')} FROM t GROUP BY ${keys} ORDER BY ALL`;

/** By a name that suits a file. */
export const QUERIES = {
  ...Object.fromEntries(AGGREGATES.map((one) => [one.name.replace('/', '-'), grouped([...new Set(callsOf(one))])])),
  javascript: grouped(['seen(integer0)', 'seen(text0)']),
  modifiers: grouped([
    'COUNT(DISTINCT text0)',
    'SUM(DISTINCT number0)',
    'AVG(number1) FILTER (WHERE boolean0)',
    'ARRAY_AGG(integer0 ORDER BY integer0 DESC)',
    "STRING_AGG(DISTINCT text1, '' ORDER BY text1)",
  ]),
  'two-stages': grouped(['COUNT(DISTINCT text0)', 'SUM(number0)', 'AVG(number1)', 'AVG(money0)', 'COUNT(*)']),
  distinct: 'SELECT DISTINCT k, boolean0, money0, interval0 FROM t ORDER BY ALL',
  'grouping-sets': grouped(['GROUPING(k, date0)', 'date0', 'SUM(number0)', 'MEDIAN(number1)'], 'CUBE (k, date0)'),
  'grand-total': 'SELECT COUNT(*), COUNT(DISTINCT k), MAX(text0) FROM t',
  keys: `SELECT COUNT(*), ${Object.keys(COLUMNS).map((name) => `${name}0`)} FROM t GROUP BY ALL ORDER BY ALL`,
};

/** Equal but for the last bits of a float, which depend on the order of additions. */
export function expectSame(actual, expected) {
  const settle = (value, other) => {
    if (Array.isArray(value)) return value.map((item, i) => settle(item, other?.[i]));
    if (typeof value !== 'number') return value;
    return (typeof other === 'number' && Math.abs(value - other) <= 1e-9 * (1 + Math.abs(other)) ? other : value) + 0;
  };
  const [ours, theirs] = [actual, expected].map((rows) => rows.map(Object.values));
  expect(settle(ours, theirs)).toEqual(settle(theirs));
  expect(actual.columns).toEqual(expected.columns);
}
