import { explain, load, query, querySync, stream } from 'bykey';
import { expect, test } from 'vitest';
import { failure, nodesOf, range } from '../library/support.js';

/** Half of the rows have the key 0, and the rest have nearly a key each. */
const rows = range(30_000, (i) => {
  const hash = Math.imul(i + 1, 2654435761) >>> 0;
  const k = i % 2 ? hash % 10_000 : 0;
  return {
    i,
    k,
    name: i % 97 === 0 ? null : `name ${k}`,
    v: i % 11 === 0 ? null : hash % 1009,
    big: BigInt(hash % 50) << 60n,
  };
});
const t = await load(rows);
const small = { memoryLimit: '256KB' };
const functions = {
  total: {
    zero: () => ({ sum: 0 }),
    add: ({ sum }, v) => ({ sum: sum + v }),
    merge: (a, b) => ({ sum: a.sum + b.sum }),
    finish: ({ sum }) => sum,
  },
};

test.each([
  'SELECT name, SUM(v), COUNT(*), MIN(name), MAX(big), FIRST(v), LAST(v) FROM t GROUP BY name ORDER BY name',
  'SELECT k, big, AVG(v), ARG_MAX(name, i), total(v) FROM t GROUP BY k, big ORDER BY k, big',
  'SELECT k, MEDIAN(v), QUANTILE_DISC(v, 0.9), COUNT(DISTINCT v), SUM(v) FILTER (WHERE i > 9) FROM t GROUP BY k ORDER BY k',
  'SELECT k, ARRAY_AGG(v), FIRST(i ORDER BY v DESC, i), SUM(DISTINCT v) FROM t GROUP BY k ORDER BY k',
  'SELECT MEDIAN(v), MODE(k), QUANTILE_CONT(i, 0.3), COUNT(DISTINCT name), MEDIAN(DISTINCT v), MEDIAN(v) FILTER (WHERE i < 0) FROM t',
  'SELECT k, big, SUM(v), MEDIAN(v) FROM t GROUP BY CUBE (k, big) ORDER BY ALL',
  'SELECT DISTINCT name, v FROM t ORDER BY 1 DESC, 2 NULLS FIRST',
  'SELECT i FROM t ORDER BY v DESC, name',
  'SELECT i, RANK() OVER w, LAG(name, 5000) OVER w, SUM(v) OVER w, LAST_VALUE(i) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY v) ORDER BY i',
  'SELECT i, MAX(v) OVER w, MEDIAN(v) OVER w, MEDIAN(v) OVER (), NTILE(7) OVER (ORDER BY i) FROM t WINDOW w AS (ORDER BY i ROWS BETWEEN 9 PRECEDING AND 2 FOLLOWING) ORDER BY i',
])('spills and gives the same rows: %s', async (sql) => {
  const expected = JSON.stringify(querySync(sql, { t }, { functions }), (_, value) =>
    typeof value === 'bigint' ? `${value}` : value,
  );
  for (const options of [small, { ...small, threads: 2, partitions: 3 }]) {
    const actual = await query(sql, { t }, { ...options, functions });
    expect(JSON.stringify(actual, (_, value) => (typeof value === 'bigint' ? `${value}` : value)) === expected).toBe(
      true,
    );
  }
  const { root } = await explain(sql, { t }, { ...small, functions, analyze: true });
  const [deepest] = nodesOf(root)
    .filter(({ op }) => !['scan', 'project', 'filter'].includes(op))
    .slice(-1);
  expect(deepest.spilledBytes).toBeGreaterThan(0);
});

test('a running sum over one large partition is the sum so far', async () => {
  let sum = 0;
  const expected = rows.map(({ v }) => {
    sum += v;
    return sum;
  });
  const actual = await query('SELECT COALESCE(SUM(v) OVER (ORDER BY i), 0) AS s FROM t ORDER BY i', { t }, small);
  expect(actual.map(({ s }) => s)).toEqual(expected);
});

test('combining stops where it reduces nothing, and keeps the order of the rows', async () => {
  const unique = range(200_000, (i) => ({ k: i % 150_000, i }));
  const sql = 'SELECT COUNT(*) AS n, SUM(b - a) AS gaps FROM (SELECT FIRST(i) AS a, LAST(i) AS b FROM t GROUP BY k)';
  expect(querySync(sql, { t: unique })).toEqual([{ n: 150_000, gaps: 50_000 * 150_000 }]);
  const { root } = await explain(sql, { t: unique }, { analyze: true });
  expect(nodesOf(root).map(({ shuffled }) => shuffled)).toContain(200_000);
});

test('partitions of unlike sizes meet, whatever each was cut into', () => {
  const parts = [300_000, 40_000, 9].map((size) =>
    range(size, (i) => ({ k: `key ${i}`, big: BigInt(i % 3), v: size })),
  );
  const sql = `SELECT n, total, COUNT(*) AS groups FROM (SELECT COUNT(*) AS n, SUM(v) AS total
    FROM (SELECT * FROM a UNION ALL SELECT * FROM b UNION ALL SELECT * FROM c) GROUP BY k, big) GROUP BY ALL ORDER BY n`;
  for (const memoryLimit of ['1GB', '16MB']) {
    expect(querySync(sql, { a: parts[0], b: parts[1], c: parts[2] }, { memoryLimit })).toEqual([
      { n: 1, total: 300_000, groups: 260_000 },
      { n: 2, total: 340_000, groups: 39_991 },
      { n: 3, total: 340_009, groups: 9 },
    ]);
  }
});

function* many(count) {
  for (let i = 0; i < count; i++) yield { i };
}

test.each([
  ['SELECT ARRAY_AGG(i) FROM a', /ARRAY_AGG\(i\).*memoryLimit/],
  ['SELECT hoard(i) FROM a', /hoard\(i\).*memoryLimit/],
])('what cannot spill is a limit error: %s', async (sql, message) => {
  const hoard = {
    zero: () => [],
    add: (all, i) => (all.push(i) ? all : all),
    merge: (a, b) => a.concat(b),
    finish: (all) => all.length,
  };
  const error = await failure(query(sql, { a: many(400_000) }, { memoryLimit: '1MB', functions: { hoard } }));
  expect(error).toMatchObject({ code: 'limit', message: expect.stringMatching(message) });
});

test('a result too large for an array is a limit error, and can be streamed', async () => {
  const sql = 'SELECT i, i AS j, i AS k, i AS l, i AS m, i AS n FROM t';
  expect(await failure(query(sql, { t: many(Infinity) }, small))).toMatchObject({
    code: 'limit',
    message: expect.stringContaining('stream()'),
  });
  let count = 0;
  for await (const _ of stream(sql, { t: many(1_000_000) }, small)) count++;
  expect(count).toBe(1_000_000);
});

test('NULL and empty text, whose stored hashes are equal, are split apart when both are large groups', async () => {
  const t = Array.from({ length: 20_000 }, (_, v) => ({ k: v % 2 === 0 ? null : '', v }));
  const rows = await query('SELECT k, MEDIAN(v) AS m FROM t GROUP BY k ORDER BY k', { t }, { memoryLimit: '64KB' });
  expect(rows).toEqual([
    { k: '', m: 10_000 },
    { k: null, m: 9999 },
  ]);
});
