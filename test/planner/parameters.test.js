import { expect, test } from 'vitest';
import { failure, nodes, plan } from './planning.js';

const predicateOf = (where, params) =>
  nodes(plan(`SELECT id FROM t WHERE ${where}`, { params }), 'filter')[0].predicate;

test('a parameter is a constant of its own type', () => {
  const params = [1.5, 2n, "x'; --", true, new Date(5), { a: 1 }, null, undefined];
  expect(plan('SELECT ?, ?, ?, ?, ?, ?, ?, ?', { params }).exprs.map(({ type, value }) => [type.kind, value])).toEqual([
    ['number', 1.5],
    ['bigint', 2n],
    ['text', "x'; --"],
    ['boolean', 1],
    ['timestamp', 5000],
    ['json', { a: 1 }],
    ['null', null],
    ['null', null],
  ]);
});

test('an array fills an IN list', () => {
  expect(predicateOf('v IN (:some, 9)', { some: [1, 2n, null] })).toMatchObject({
    kind: 'in',
    values: [1, 2, null, 9],
  });
  expect(predicateOf('v IN (?)', [[]])).toMatchObject({ kind: 'constant', value: 0 });
});

test('a parameter may be a row count, but never a position', () => {
  const root = plan('SELECT k, v FROM t ORDER BY $1 LIMIT $1 OFFSET $2', { params: [2, 3] });
  expect(nodes(root, 'limit')).toMatchObject([{ count: 2, offset: 3 }]);
  expect(nodes(root, 'sort')[0].keys[0].expr.name).not.toBe('v');
});

test('subqueries that differ only in their parameters are different', () => {
  const root = plan('SELECT SUM((SELECT ?)), SUM((SELECT ?)) FROM t', { params: [1, 2] });
  expect(nodes(root, 'aggregate')[0].aggregates).toHaveLength(2);
});

test.each([
  ['SELECT ?, ?', [1], 'name', 'Parameter 2'],
  ['SELECT ?', { a: 1 }, 'name', 'as an array'],
  ['SELECT :limt', { limit: 1 }, 'name', 'Did you mean "limit"?'],
  ['SELECT :constructor', {}, 'name', 'has no value'],
  ['SELECT :length', [1], 'name', 'as an object'],
  ['SELECT ?', [() => 1], 'type', 'not a function'],
])('%s is refused with the wrong parameters', (sql, params, code, words) => {
  expect(failure(sql, { params })).toMatchObject({ code, message: expect.stringContaining(words) });
});

test('the clock is read from the context', () => {
  const { exprs } = plan('SELECT NOW(), CURRENT_DATE', { now: () => 86_400_000_001 });
  expect(exprs).toMatchObject([
    { type: { kind: 'timestamp' }, value: 86_400_000_001 },
    { type: { kind: 'date' }, value: 1 },
  ]);
});
