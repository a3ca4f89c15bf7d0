// What can be checked of the Spark engine without a server. test/spark runs the rest on a real one.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BUILT_INS, catalogOf } from '../../src/functions/catalog';
import { parse } from '../../src/parser/parse';
import { planQuery } from '../../src/planner/planner';
import { cellOf, valueIn } from '../../src/spark/cells';
import { AGGREGATE_FORMS } from '../../src/spark/lower/aggregate-forms';
import { lower } from '../../src/spark/lower/lower';
import { IN_NODE, SCALAR_FORMS } from '../../src/spark/lower/scalar-forms';
import { string } from '../../src/spark/lower/sql';
import { WINDOW_FORMS } from '../../src/spark/lower/window';
import { ClusterTable } from '../../src/spark/tables/cluster';
import { NativeColumn } from '../../src/spark/tables/native-column';

function lowered(sql) {
  const kinds = Object.entries({ k: 'string', v: 'int', j: 'struct' });
  const columns = kinds.map(([name, kind]) => [name, new NativeColumn(name, { kind, fields: [] })]);
  const table = new ClusterTable('t', {}, new Map(columns));
  const catalog = catalogOf([]);
  const context = { sql, catalog, strategy: 'auto', table: () => ({ key: 't', schema: table.schema }), used() {} };
  const plan = planQuery(parse(sql).query, context);
  const { sql: text } = lower(plan, new Map([['t', table]]), {
    catalog,
    inNode: new Set(),
    command: ({ kind }) => kind,
  });
  return text.replace(/bykey_\d+/g, 't');
}

test.for(Object.entries({ scalar: SCALAR_FORMS, aggregate: AGGREGATE_FORMS, window: WINDOW_FORMS }))(
  'every %s function has a Spark form, or is marked to run in Node',
  ([kind, forms]) => {
    const names = BUILT_INS.filter((definition) => definition.kind === kind).map(({ name }) => name);
    expect(Object.keys(forms).sort()).toEqual(names.sort());
  },
);

test('the manual names every function that needs Node', () => {
  const manual = readFileSync('docs/spark.md', 'utf8');
  expect(IN_NODE.filter((name) => !manual.includes(`\`${name.toUpperCase()}\``))).toEqual([]);
});

test('a grouped query', () => {
  expect(
    lowered('SELECT k, MAX(v) / 2 AS half FROM t WHERE v > 1 GROUP BY k ORDER BY half DESC LIMIT 3'),
  ).toMatchInlineSnapshot(`
    "WITH
      q1 AS (SELECT CAST(k AS STRING) AS c0, CAST(v AS DOUBLE) AS c1 FROM t WHERE v > 1L),
      q2 AS (SELECT * FROM q1 WHERE (c1 > 1D)),
      q3 AS (SELECT c0 AS c3, max(c1) AS c2 FROM q2 GROUP BY c0),
      q4 AS (SELECT c3 AS c4, try_divide(c2, 2D) AS c5 FROM q3),
      q5 AS (SELECT * FROM q4 ORDER BY c5 DESC NULLS LAST LIMIT 3)
    SELECT c4 AS r0, string(c5) AS r1 FROM q5 ORDER BY c5 DESC NULLS LAST"
  `);
});

test('an aggregation in Node combines, shuffles and merges', () => {
  expect(lowered('SELECT j, COUNT(*) FROM t GROUP BY j')).toMatch(/USING 'combine'.*DISTRIBUTE BY.*USING 'merge'/s);
});

test.for([
  'SELECT k FROM t ORDER BY j',
  'SELECT 1 FROM t AS a JOIN t AS b ON a.j = b.j',
  'SELECT j IN (SELECT j FROM t) FROM t',
  'SELECT k FROM t LIMIT 3000000000',
])('%s is unsupported', (sql) => {
  expect(() => lowered(sql)).toThrow(expect.objectContaining({ code: 'unsupported' }));
});

test('text cannot end its literal or start a variable', () => {
  const unit = fc.oneof(fc.constantFrom(..."'\\}{$\n"), fc.string({ unit: 'binary', maxLength: 1 }));
  const holds = (text) => {
    const sql = string(text);
    expect(sql).toMatch(/^'(?:[ -&(-[\]-~]|\\['\\]|\\u[\da-f]{4})*'$/);
    expect(sql).not.toContain('${');
    expect(sql.slice(1, -1).replace(/\\(?:u(.{4})|(.))/g, (_, code, c) => c ?? String.fromCharCode(`0x${code}`))).toBe(
      text,
    );
  };
  fc.assert(fc.property(fc.string({ unit }), holds), { seed: 1 });
  expect(() => string('\ud83d')).toThrow(/surrogate/);
});

test.for([
  ['number', [-0, NaN, -Infinity, 5e-324, 1e21, null]],
  ['bigint', [-(10n ** 37n)]],
  ['timestamp', [-1, 253_402_300_799_999 * 1000, -62_135_596_799_999 * 1000]],
  ['json', [{ at: new Date(0), list: [1n, NaN, null] }, '[', true]],
])('a %s survives as a cell', ([kind, values]) => {
  expect(values.map((value) => valueIn(cellOf(value, { kind }), { kind }))).toEqual(values);
});
