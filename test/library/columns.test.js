import { op, table } from 'arquero';
import { querySync } from 'bykey';
import { expect, test } from 'vitest';

const ask = (sql, t, options) => querySync(sql, { t }, options).map(Object.values);

test('columns give what the same rows give', () => {
  const rows = Array.from({ length: 9000 }, (_, i) => ({
    k: i % 7 ? `k${i % 3}` : null,
    f: i / 4,
    n: i % 100,
    big: BigInt(i) << 45n,
    late: i < 8000 ? null : i % 2 === 0,
    at: new Date(i * 1000),
    tags: [i],
  }));
  const all = (name) => rows.map((row) => row[name]);
  const columns = {
    ...Object.fromEntries(Object.keys(rows[0]).map((name) => [name, all(name)])),
    f: Float64Array.from(all('f')),
    n: Int8Array.from(all('n')),
    big: BigInt64Array.from(all('big')),
  };
  const sql = 'SELECT k, SUM(f), SUM(n), SUM(big), BOOL_OR(late), MAX("at"), SUM(tags[1]) FROM t GROUP BY k ORDER BY k';
  expect(ask(sql, columns, { partitions: 2 })).toEqual(ask(sql, rows));
});

test('columns are checked as rows are', () => {
  expect(() => ask('SELECT * FROM t', { a: [1, 2], b: [1] })).toThrow('"a" has 2 values, and "b" has 1');
  expect(() => ask('SELECT SUM(a) FROM t', { a: [1, 'x'] })).toThrow(/column "a" of "t", row 2 has/);
  expect(ask('SELECT SUM(a) FROM t', { a: [1, '2'] }, { types: { t: { a: 'number' } } })).toEqual([[3]]);
  expect(ask('SELECT COUNT(*), SUM(a) FROM t', { a: [] })).toEqual([[0, null]]);
});

test('an Arquero table keeps its filter and its order', () => {
  const t = table({ k: ['a', 'b', 'c'], v: Float64Array.of(3, 2, 1) });
  expect(ask('SELECT SUM(v) FROM t', t)).toEqual([[6]]);
  expect(ask('SELECT k FROM t', t.filter((d) => op.abs(d.v) < 3).orderby('v'))).toEqual([['c'], ['b']]);
});

test('a typed array in a row is a list', () => {
  const sql = 'SELECT b[1], b[-1], b[0], o.b[2], ARRAY_LENGTH(b), ARRAY_CONTAINS(b, 20), CAST(b AS TEXT) FROM t';
  const row = (b) => [{ b, o: { b } }];
  expect(ask(sql, row(Int32Array.of(10, 20, 30)))).toEqual([[10, 30, null, 20, 3, true, '[10,20,30]']]);
});
