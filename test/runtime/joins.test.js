import { explain, file, load, query } from 'bykey';
import { afterAll, describe, expect, test } from 'vitest';
import { openDuckDB } from '../differential/duckdb.js';
import { nodesOf, range, scratchFolder } from '../library/support.js';

const duckdb = await openDuckDB();
afterAll(() => duckdb.close());
const scratch = scratchFolder();

/** A third of the facts have the key 0. `kinds` is as large as `items`, but few of its rows pass a filter on `rare`. */
const SELECTS = {
  facts: `SELECT i::INT AS id, CASE WHEN i % 50 = 1 THEN NULL WHEN i % 3 = 0 THEN 0 ELSE i * 7919 % 6000 END AS item,
    'n' || i * 31 % 7000 AS name, i * 13 % 101 / 4 AS v, (i % 900 / 100)::DECIMAL(9, 2) AS price,
    DATE '2030-01-01' + (i % 365)::INT AS day FROM range(20000) r(i)`,
  items: `SELECT CASE WHEN i % 5 = 0 AND i < 100 THEN 0 WHEN i % 999 = 7 THEN NULL ELSE i + 1000 END AS item,
    'n' || i AS name, i * 17 % 5000 AS kind, i % 23 AS w FROM range(6000) r(i)`,
  kinds: 'SELECT i AS kind, i % 500 AS rare, i % 2 AS half FROM range(6000) r(i)',
};
const [files, loaded] = [{}, {}];
for (const [name, select] of Object.entries(SELECTS)) {
  const path = scratch.write(`${name}.parquet`, '');
  await duckdb.ask(`CREATE TABLE ${name} AS ${select}; COPY ${name} TO '${path}' (ROW_GROUP_SIZE 6144)`);
  files[name] = file(path);
  loaded[name] = await load(files[name]);
}

const answer = async (sql, tables, options) => (await query(sql, tables, options)).map(Object.values);
const expected = async (sql) =>
  (await duckdb.ask(sql)).map((row) => row.map((cell) => (cell === null ? null : Number(cell))));
const planOf = async (sql, tables, options) =>
  nodesOf((await explain(sql, tables, { analyze: true, ...options })).root);

describe('a join whose sides both outgrow the memory', () => {
  const small = { memoryLimit: '128KB', threads: 2, partitions: 3 };
  const pairs = 'SELECT COUNT(*), COUNT(id), SUM(id), SUM(w) FROM';

  test.each([
    `${pairs} facts JOIN items USING (item)`,
    `${pairs} facts LEFT JOIN items ON facts.item = items.item AND v < w`,
    `${pairs} facts RIGHT JOIN items USING (name)`,
    `${pairs} facts FULL JOIN items ON facts.item IS NOT DISTINCT FROM items.item AND v > w`,
    'SELECT COUNT(*), SUM(id) FROM facts SEMI JOIN items ON facts.item = items.item AND v < w',
    'SELECT COUNT(*), SUM(w) FROM items ANTI JOIN facts ON facts.item = items.item AND v > w + 10',
    'SELECT COUNT(*), SUM(id) FROM facts WHERE id < 9 OR EXISTS (SELECT 1 FROM items WHERE items.item = facts.item)',
    // The held side has one key that does not fit by itself.
    `SELECT COUNT(*), SUM(a.id), COUNT(b.id) FROM (FROM facts WHERE item <> 0 OR id < 30) AS a
      FULL JOIN (FROM facts WHERE item = 0 AND id + 1 > 0) AS b ON a.item = b.item AND a.v < b.v`,
  ])('%s', async (sql) => {
    expect(await answer(sql, loaded, small)).toEqual(await expected(sql));
    expect((await planOf(sql, loaded, small)).flatMap(({ notes = [] }) => notes).join()).toContain('cogroup');
  });

  test.each(['IN', 'NOT IN'])('%s of a stream too long to hold', async (operator) => {
    function* numbers(step) {
      for (let i = 0; i < 60_000; i++) yield { i: i * step };
    }
    const sql = `SELECT COUNT(*) FROM a WHERE i ${operator} (SELECT i FROM b)`;
    const rows = await answer(sql, { a: numbers(1), b: numbers(3) }, { memoryLimit: '512KB' });
    expect(rows).toEqual([[operator === 'IN' ? 20_000 : 40_000]]);
  });
});

describe.each([
  ["Parquet's statistics", files],
  ['a sample', loaded],
])('planned from %s', (_, tables) => {
  const sqlFor = (from) =>
    `SELECT COUNT(*) FROM ${from} WHERE facts.item = items.item AND items.kind = kinds.kind AND rare = 7`;

  test.each(['facts, items, kinds', 'kinds, facts, items', 'facts, kinds, items'])(
    'FROM %s joins the filtered table first, and its keys thin the largest scan',
    async (from) => {
      const nodes = await planOf(sqlFor(from), tables);
      expect(nodes.filter(({ op }) => /Join/.test(op)).map(({ detail }) => /on: \w+\.(\w+)/.exec(detail)[1])).toEqual([
        'item',
        'kind',
      ]);
      expect(
        Math.max(...nodes.filter(({ detail }) => /columns: item/.test(detail)).map(({ rows }) => rows)),
      ).toBeLessThan(200);
      expect(await answer(sqlFor(from), tables)).toEqual(await expected(sqlFor(from)));
    },
  );
});

test.each([
  "WHERE day >= DATE '2030-03-01' AND day < DATE '2030-03-09' AND v > 3 AND v <= 20.25",
  "WHERE price BETWEEN 0.05 AND 0.07 OR name IN ('n1', 'n6999', 'none')",
  "WHERE item > 5990 AND name LIKE 'n%1%2'",
  'WHERE id >= 0',
  'SEMI JOIN (SELECT name FROM items WHERE w = 3) AS s USING (name) WHERE v < 9',
  'SEMI JOIN (SELECT w / 4 AS v FROM items WHERE w < 3) AS s USING (v)',
  'SEMI JOIN (SELECT kind * 7 - 9000 AS id FROM kinds WHERE rare = 1) AS s USING (id)',
  'SEMI JOIN (SELECT kind AS id FROM kinds WHERE rare < 0) AS s USING (id)',
])('the rows that a Parquet scan leaves undecoded are not missed: %s', async (rest) => {
  const sql = `SELECT COUNT(*), SUM(id), SUM(item), SUM(v), SUM(price * 100), SUM(DAY(day)), COUNT(DISTINCT name) FROM facts ${rest}`;
  expect(await answer(sql, files)).toEqual(await expected(sql));
});

test('a WITH query that draws random numbers gives every mention the same', async () => {
  const sql = 'WITH r AS (SELECT id, RANDOM() AS x FROM facts) SELECT COUNT(*) FROM r AS a JOIN r AS b USING (id, x)';
  expect(await answer(sql, loaded)).toEqual([[20_000]]);
});

test('a JavaScript aggregate of no rows gives its own zero in a correlated subquery, and may give NULL for others', async () => {
  const odd = {
    zero: () => 0,
    add: (sum, x) => sum + x,
    merge: (a, b) => a + b,
    finish: (sum) => (sum === 3 ? null : sum - 1),
  };
  const tables = {
    a: range(3, (k) => ({ k })),
    b: [
      { k: 1, x: 3 },
      { k: 2, x: 5 },
    ],
  };
  const rows = await answer('SELECT (SELECT odd(x) FROM b WHERE b.k = a.k) FROM a ORDER BY k', tables, {
    functions: { odd },
  });
  expect(rows).toEqual([[-1], [null], [4]]);
});

test.each([
  "s WHERE (k = 'a' AND CAST(n AS INTEGER) = v) OR (k = 'b' AND CAST(n AS INTEGER) = v)",
  's WHERE k IN (SELECT k FROM good) AND CAST(n AS INTEGER) = v',
  's JOIN good USING (k) WHERE CAST(n AS INTEGER) IN (SELECT 1)',
])('a cast that can fail stays behind its guard: %s', async (from) => {
  const s = [
    { k: 'a', n: '1', v: 1 },
    { k: 'z', n: 'oops', v: 1 },
  ];
  expect(await answer(`SELECT n FROM ${from}`, { s, good: [{ k: 'a' }, { k: 'b' }, { k: 'c' }] })).toEqual([['1']]);
});
