import { explain, load, query, querySync, stream } from 'bykey';
import { describe, expect, test } from 'vitest';

// What DuckDB cannot check: where it refuses or differs, what is random, and how rows arrive.

const t = [
  { wk: 1, kg: 4, tags: ['dry', 'early'], items: [{ n: 1 }, { n: 2.5 }], day: new Date('2031-01-05T12:00Z') },
  { wk: 2, kg: 10, tags: ['dry'], items: [], day: new Date('2031-01-09T12:00Z') },
  { wk: 3, kg: null, tags: null, items: [{ n: 7 }], day: null },
];
const many = Array.from({ length: 20_000 }, (_, i) => ({ i, k: `k${i % 3}` }));
const ask = (sql, options) => querySync(sql, { t, many, none: [] }, options).map(Object.values);

test.for([
  [
    'SELECT UNNEST(tags) AS tag, COUNT(*) FROM t GROUP BY tag ORDER BY 1',
    [
      ['dry', 2],
      ['early', 1],
    ],
  ],
  ['SELECT UNNEST(UNNEST([[1, 2], [], [NULL]]))', [[1], [2], [null]]],
  ['SELECT SUM(item.n) FROM t, UNNEST(items) AS item', [[10.5]]],
  ['SELECT (SELECT SUM(i.n) FROM UNNEST(items) u(i)) FROM t ORDER BY wk', [[3.5], [null], [7]]],
  [
    "SELECT wk, n FROM t LEFT JOIN UNNEST(tags) WITH ORDINALITY u(tag, n) ON tag <> 'dry'",
    [
      [1, 2],
      [2, null],
      [3, null],
    ],
  ],
  ['SELECT COUNT(*), COUNT(n) FROM many LEFT JOIN RANGE(i % 3) g(n) ON n = 1', [[20_000, 6666]]],
  [
    "FROM UNNEST([1, 'a'], [1.5])",
    [
      [1, 1.5],
      ['a', null],
    ],
  ],
  ['FROM RANGE(1e15) LIMIT 2', [[0], [1]]],
  [
    'SELECT HISTOGRAM(wk % 2), HISTOGRAM(kg, [7.5, 5]) FROM t',
    [
      [
        { 0: 1, 1: 2 },
        { 5: 1, 7.5: 0, Infinity: 1 },
      ],
    ],
  ],
  ['SELECT PRODUCT(x) FROM UNNEST([1e300, 1e300, 1e-300, 1e-300, 0]) u(x)', [[0]]],
  ['SELECT ARG_MAX(i, k, 3) FROM many', [[[2, 5, 8]]]],
  ['SELECT ARRAY_AGG(kg IGNORE NULLS), LAST(kg) IGNORE NULLS FROM t', [[[4, 10], 10]]],
  [
    'SELECT TYPEOF(kg), TYPEOF(tags[1]), TYPEOF(kg::DECIMAL(9, 2)) FROM t LIMIT 1',
    [['number', 'text', 'decimal(9,2)']],
  ],
  ["SELECT AGE(DATE '2001-04-10', DATE '1957-06-13'), AGE(CURRENT_DATE - 1)", [['43 years 9 mons 27 days', '1 day']]],
  ['PIVOT (SELECT wk FROM t WHERE EXISTS (FROM many WHERE i = wk + 19997)) ON wk', [[1, 1]]],
  ['SELECT rye FROM (PIVOT none ON crop USING SUM(kg))', []],
  ['SELECT (pivot + value), sample FROM (SELECT 1 AS pivot, 2 value, 3 sample) summarize', [[3, 3]]],
])('%s', ([sql, expected]) => expect(ask(sql)).toEqual(expected));

test.for([
  ['SELECT SUM(UNNEST(tags)) FROM t', 'syntax', 'Put it in FROM'],
  ['SELECT UNNEST(wk) FROM t', 'type', 'needs an array, not number'],
  ['FROM t, UNNEST(items[1])', 'type', 'Name the array inside it'],
  ['FROM t RIGHT JOIN UNNEST(tags) ON true', 'syntax', 'LEFT JOIN'],
  ['FROM RANGE(0, 5, 0)', 'input', 'one way'],
  ['FROM RANGE(0, 1, 0.25)', 'type', 'whole numbers'],
  ['PIVOT many ON i', 'limit', '10,000 columns'],
  ["FROM many PIVOT (i FOR k IN ('k1'))", 'syntax', 'needs an aggregate'],
  ['PIVOT many ON k GROUP BY 1', 'syntax', 'the name of a column'],
  ['SELECT (SELECT MAX(k0) FROM (PIVOT (FROM many WHERE i = wk) ON k)) FROM t', 'unsupported', 'IN (…)'],
  ['UNPIVOT many ON i, k', 'type', 'mixes number and text'],
  ["SELECT COLUMNS('^z') FROM t", 'name', 'matches no column'],
  ["SELECT COLUMNS('wk') + COLUMNS('kg') FROM t", 'syntax', 'the same columns'],
  ['SELECT * REPLACE (1 AS week) FROM t', 'name', 'no column "week"'],
  ['FROM t USING SAMPLE 101%', 'type', '0 to 100'],
  ['FROM t USING SAMPLE 5 ROWS (bernoulli)', 'unsupported', 'RESERVOIR'],
  ['SELECT MAX(kg, 0) FROM t', 'type', '1 or more'],
  ['SELECT BIT_OR(kg / 3) FROM t', 'type', 'whole numbers'],
  ['SELECT SUM(kg) OVER (ORDER BY wk, kg RANGE 1 PRECEDING) FROM t', 'syntax', 'one key'],
  ['SELECT SUM(kg) OVER (ORDER BY day RANGE INTERVAL -1 DAY PRECEDING) FROM t', 'type', '0 or more'],
  ['SELECT SUM(kg) OVER (ORDER BY day::TIME RANGE INTERVAL 1 HOUR PRECEDING) FROM t', 'unsupported', 'EPOCH'],
  ['SELECT RANK() IGNORE NULLS OVER () FROM t', 'syntax', 'reads no values'],
  ["SELECT PRINTF('%d', 1.5)", 'input', 'whole number'],
  ["SELECT PRINTF('%s %s', 1)", 'input', 'no argument'],
])('%s is a %s error', ([sql, code, words]) => {
  expect(() => ask(sql)).toThrow(expect.objectContaining({ code, message: expect.stringContaining(words) }));
});

test.for(['UTC', 'America/New_York', 'Pacific/Auckland'])('SUMMARIZE gives dates as dates in %s', (timeZone) => {
  const sql = "SELECT min, avg, q25, q75 FROM (SUMMARIZE FROM (VALUES (DATE '2031-01-05'), (DATE '2031-01-09')))";
  expect(ask(sql, { timeZone })).toEqual([['2031-01-05', '2031-01-07', '2031-01-05', '2031-01-09']]);
});

test('a series of days follows the clocks of the time zone', () => {
  const sql = "SELECT HOUR(d) FROM RANGE(DATE '2031-03-08', DATE '2031-03-11', INTERVAL 1 DAY) g(d)";
  expect(ask(sql, { timeZone: 'America/New_York' })).toEqual([[0], [0], [0]]);
});

test('PIVOT finds its columns in rows that can be read only once', async () => {
  const rows = await query('PIVOT many ON k USING MAX(i)', { many: many.values() });
  expect(rows).toEqual([{ k0: 19_998, k1: 19_999, k2: 19_997 }]);
});

test('a late item changes the type of all', async () => {
  const rows = [];
  const u = [...many.map(({ i }) => ({ xs: [i] })), { xs: ['x'] }];
  for await (const row of stream('SELECT DISTINCT TYPEOF(x) AS type FROM u, UNNEST(xs) AS x', { u })) rows.push(row);
  expect(rows).toEqual([{ type: 'json' }]);
});

test('SUMMARIZE is one pass that combines before the shuffle', async () => {
  const { root } = await explain('SUMMARIZE t', { t });
  expect(root.inputs).toMatchObject([{ op: 'aggregate', mapSideCombine: true, inputs: [{ op: 'scan' }] }]);
});

test('frames by value and IGNORE NULLS reach across the pages of a partition on disk', async () => {
  const sql = `SELECT COUNT(*) AS wrong FROM (
    SELECT i, COUNT(*) OVER (ORDER BY i RANGE 9000 PRECEDING) AS n,
      LAST_VALUE(CASE WHEN i % 7000 = 0 THEN i END IGNORE NULLS) OVER (ORDER BY i) AS known FROM many)
    WHERE n <> LEAST(i, 9000) + 1 OR known IS DISTINCT FROM i - i % 7000`;
  expect(await query(sql, { many }, { memoryLimit: '64KB' })).toEqual([{ wrong: 0 }]);
});

describe('samples', () => {
  test.for([
    ['10% (bernoulli, 7)', 1800, 2200],
    ['reservoir(500 ROWS) REPEATABLE (7)', 500, 500],
  ])('%s has its size, is even, and is the same however it runs', async ([sample, fewest, most]) => {
    const sql = `SELECT COUNT(*) AS n, AVG(i) AS mean FROM many USING SAMPLE ${sample}`;
    const [first] = await query(sql, { many });
    expect(first.n).toBeGreaterThanOrEqual(fewest);
    expect(first.n).toBeLessThanOrEqual(most);
    expect(Math.abs(first.mean - 10_000)).toBeLessThan(1000);
    for (const options of [{ threads: 2, partitions: 5 }, { memoryLimit: '64KB' }]) {
      expect(await query(sql, { many: await load(many) }, options)).toEqual([first]);
    }
    expect(await query(sql.replace('7)', '8)'), { many })).not.toEqual([first]);
  });

  test('one without a seed differs from run to run, and is taken before WHERE', () => {
    const sql = 'SELECT i FROM many WHERE i % 2 = 0 USING SAMPLE 200';
    expect(ask(sql)).not.toEqual(ask(sql));
    expect(ask(sql).length).toBeLessThan(200);
  });
});

test.for([
  'SELECT RANDOM() AS r, r AS again FROM many QUALIFY r <> again OR RANK() OVER (ORDER BY r) < 0',
  'FROM (SELECT RANDOM() AS r FROM many WHERE r < 0.5) WHERE r >= 0.5',
  'FROM many WHERE (CASE FLOOR(RANDOM() * 2) WHEN 0 THEN 1 WHEN 1 THEN 1 END) IS NULL',
  'FROM many WHERE RANDOM() BETWEEN 0.6 AND 0.4',
  'SELECT SUM(RANDOM()) AS a, SUM(RANDOM()) AS b FROM many HAVING a = b',
  'SELECT COUNT(DISTINCT r) AS n FROM (SELECT UNNEST(RANGE(9)), RANDOM() AS r) HAVING n < 9',
  'SELECT COUNT(DISTINCT r) AS n FROM (SELECT k, RANDOM() AS r FROM many GROUP BY k) HAVING n <> 3',
  'SELECT COUNT(DISTINCT b) AS n FROM (SELECT FLOOR(RANDOM() * 9) AS b FROM many GROUP BY FLOOR(RANDOM() * 9)) HAVING n <> 9',
])('each RANDOM() is drawn once for a row: %s', (sql) => expect(ask(sql)).toEqual([]));
