import { describe, expect, test } from 'vitest';
import { parse } from '../../src/parser/parse.ts';
import { tablesNamed } from '../../src/planner/tables.ts';
import { exprsOf, nodesOf, within } from '../../src/planner/walk.ts';
import { failure, nodes, plan, schemaOf } from './planning.js';

describe('tablesNamed', () => {
  test.each([
    ["SELECT (SELECT 1 FROM a) FROM b JOIN 'c.csv' ON x IN (SELECT x FROM s.d)", ['a', 'b', 'c.csv', 's.d']],
    ['WITH t AS (SELECT * FROM t), u AS (SELECT * FROM T, v) SELECT * FROM t, U', ['t', 'v']],
    ['SELECT * FROM (WITH c AS (SELECT 1) SELECT * FROM c), c', ['c']],
    ['SELECT (SELECT 1 FROM a) BETWEEN 1 AND 2', ['a']],
    ['SELECT SUM(x) OVER (ROWS (SELECT 1 FROM a) PRECEDING) FROM b ORDER BY (SELECT 1 FROM c)', ['a', 'b', 'c']],
  ])('%s', (sql, names) => {
    const found = tablesNamed(parse(sql).query);
    expect(found.map(({ paths, parts }) => paths?.join() ?? parts.map(({ text }) => text).join('.'))).toEqual(names);
  });
});

describe('a scan of an open table watches the names that could change meaning', () => {
  const schemas = {
    t: schemaOf({ k: 'text', Qty: 'number' }, { open: true }),
    u: schemaOf({ k: 'text', w: 'number' }),
  };
  test.each([
    ['SELECT k, SUM(Qty) AS total FROM t GROUP BY k ORDER BY total', []],
    ['SELECT k, SUM(Qty) AS Total FROM t GROUP BY k HAVING Total > 1', ['total']],
    ['SELECT t.QTY FROM t', ['qty']],
    ['SELECT w FROM t JOIN u ON t.k = u.k', ['w']],
    ['SELECT u.* FROM t JOIN u ON t.k = u.k', []],
    ['SELECT k FROM (SELECT * FROM t)', 'all'],
  ])('%s', (sql, watch) => {
    const scans = nodes(plan(sql, { schemas }), 'scan');
    expect(scans.find(({ table }) => table === 't').watch).toEqual(watch);
  });
});

test('a scan is bounded by the comparisons that all of its rows must meet', () => {
  const sql =
    "SELECT id FROM t, u WHERE 3 < v AND t.k = 'a' AND d <= '1970-01-03' AND (id = 1 OR ok) AND f <> 1 AND b > 0.5";
  expect(nodes(plan(sql), 'scan').find(({ table }) => table === 't').bounds).toEqual([
    { column: 'v', operator: '>', value: 3 },
    { column: 'k', operator: '=', value: 'a' },
    { column: 'd', operator: '<=', value: 2 },
  ]);
});

test('the columns that led to a type error are reported, with what made one text', () => {
  const t = schemaOf({ k: 'text', v: 'text', other: 'text' });
  t.columns[1].whyText = 'Line 7 has "n/a".';
  const used = [];
  const context = { schemas: { t }, used: (...pair) => used.push(pair.join('.')) };
  const error = failure('SELECT k, SUM(x) FROM (SELECT k, v AS x FROM t) GROUP BY k', context);
  expect(error).toMatchObject({ code: 'type', message: expect.stringContaining('Line 7 has "n/a".') });
  expect(used).toEqual(['t.k', 't.v']);
});

test('a column of a catalog table may be named in full', () => {
  expect(plan('SELECT shop.u.w FROM shop.u').fields).toMatchObject([{ name: 'w', type: { kind: 'number' } }]);
});

describe('paths', () => {
  const pathsIn = (root) =>
    nodesOf(root).flatMap((node) => within(exprsOf(node)).filter(({ kind }) => kind === 'path'));

  test('a chain into a column is one path, with the type that was learnt for its label', () => {
    const label = JSON.stringify(['t', 'j', 'a', 2, 'c']);
    const root = plan('SELECT t.j.a[2].c FROM t', {
      pathType: (asked) => (asked === label ? { kind: 'text' } : undefined),
    });
    expect(pathsIn(root)).toMatchObject([{ keys: ['a', 2, 'c'], label, type: { kind: 'text' } }]);
  });

  test('a path into a computed value has one label wherever it is written', () => {
    const sql = 'SELECT CAST(k AS JSON).a FROM t GROUP BY CAST(k AS JSON).a';
    const [{ label }] = pathsIn(plan(sql));
    const learnt = plan(sql, { pathType: (asked) => (asked === label ? { kind: 'number' } : undefined) });
    expect(learnt.fields[0].type.kind).toBe('number');
  });
});
