import { expect, test } from 'vitest';
import { catalogOf } from '../../src/functions/catalog.ts';
import { explainPlan, explainText } from '../../src/planner/explain.ts';
import { failure, nodes, plan, schemaOf } from './planning.js';

const list = (count, item, separator = ', ') => Array.from({ length: count }, (_, i) => item(i)).join(separator);
const column = (i) => `c${i}`;
const wide = schemaOf(Object.fromEntries(Array.from({ length: 5000 }, (_, i) => [column(i), 'number'])));

test.each([
  ['IN of 50,000', `SELECT c0 FROM t WHERE c0 IN (${list(50_000, (i) => i - 25_000)})`, 1],
  ['2,000 ORs', `SELECT c0 FROM t WHERE ${list(2000, (i) => `c${i} = ${i}`, ' OR ')}`, 1],
  ['2,000 ANDs over a join', `SELECT a.c0 FROM t a, t b WHERE ${list(2000, (i) => `a.c${i} = b.c${i}`, ' AND ')}`, 1],
  ['a sum of 5,000', `SELECT ${list(5000, column, ' + ')} FROM t GROUP BY ALL`, 1],
  [
    '5,000 keys',
    `SELECT ${list(5000, column)} FROM t GROUP BY ${list(5000, column)} ORDER BY ${list(5000, column)}`,
    5000,
  ],
  ['5,000 aggregates', `SELECT ${list(5000, (i) => `SUM(c${i}) AS s${i}`)} FROM t`, 5000],
  ['5,000 windows', `SELECT ${list(5000, (i) => `SUM(c${i}) OVER ()`)} FROM t`, 5000],
  ['5,000 columns in USING', `SELECT DISTINCT * FROM t JOIN t AS again USING (${list(5000, column)})`, 5000],
  ['2,000 WHENs', `SELECT CASE c0 ${list(2000, (i) => `WHEN ${i} THEN ${i}`, ' ')} END FROM t`, 1],
  ['2,000 UNIONs', list(2000, (i) => `SELECT ${i}`, ' UNION ALL '), 1],
  ['20,000 rows of VALUES', `VALUES ${list(20_000, (i) => `(${i}, 'x')`)}`, 2],
  ['4,096 grouping sets', `SELECT GROUPING(${list(12, column)}) FROM t GROUP BY CUBE (${list(12, column)})`, 1],
  ['200 levels', `SELECT ${'ABS('.repeat(190)}c0${')'.repeat(190)} FROM t GROUP BY c0`, 1],
])('%s is planned, and explained in short lines', (_, sql, width) => {
  const root = plan(sql, { schemas: { t: wide } });
  expect(root.fields).toHaveLength(width);
  const text = explainText(explainPlan(root, { catalog: catalogOf([]), schemas: new Map() }));
  expect(Math.max(...text.split('\n').map(({ length }) => length))).toBeLessThan(1500);
});

test('a long sum may change type on the way', () => {
  const root = plan(`SELECT ${list(40, () => 'v', ' + ')} + d + 1 + INTERVAL 1 HOUR + INTERVAL 1 DAY FROM t`);
  expect(root.fields[0].type.kind).toBe('timestamp');
  expect(nodes(root, 'scan')[0].fields.map(({ name }) => name)).toEqual(['v', 'd']);
});

test.each([
  ['aliases that double', `SELECT v AS a0, ${list(40, (i) => `a${i} + a${i} AS a${i + 1}`)} FROM t`],
  [
    'WITH queries that double',
    `WITH w0 AS (SELECT 1), ${list(40, (i) => `w${i + 1} AS (SELECT 1 FROM w${i} a, w${i} b)`)} SELECT 1 FROM w40`,
  ],
  [
    'stars that double',
    `WITH w0 AS (SELECT * FROM t), ${list(40, (i) => `w${i + 1} AS (SELECT * FROM w${i} a, w${i} b)`)} SELECT 1 FROM w40`,
  ],
  [
    'a chain of WITH queries',
    `WITH w0 AS (SELECT 1), ${list(5000, (i) => `w${i + 1} AS (SELECT 1 FROM w${i})`)} SELECT 1 FROM w5000`,
  ],
  ['a chain of aliases', `SELECT v AS a0, ${list(5000, (i) => `a${i} + 1 AS a${i + 1}`)} FROM t`],
  ['a chain of windows', `SELECT ${list(2000, (i) => `SUM(v) OVER (ORDER BY v + ${i})`)} FROM t`],
  ['BETWEEN inside BETWEEN', `SELECT ${'('.repeat(40)}ok${' BETWEEN FALSE AND TRUE)'.repeat(40)} FROM t`],
])('%s is a limit error', (_, sql) => {
  expect(failure(sql).code).toBe('limit');
});
