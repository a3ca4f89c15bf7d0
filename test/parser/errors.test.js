import { describe, expect, test } from 'vitest';
import { BykeyError } from '../../src/data/errors';
import { parse } from '../../src/parser/parse';
import { generateCases } from '../differential/cases.js';
import { createRandom } from '../differential/random.js';
import { failureOf } from './shape.js';

test.for([
  ['SELEC 1', 'SELEC', 'Did you mean SELECT?'],
  ['SELECT a FORM t', 'FORM', 'Did you mean FROM?'],
  ['SELECT a FROM t GROPU BY a', 'GROPU', 'Did you mean GROUP?'],
  ['SELECT a FROM t WHERE b ODER BY a', 'ODER', 'Did you mean ORDER?'],
  ['SELECT a FROM t GROUP a', 'a', 'Expected BY, but found "a".'],
  ['SELECT SUM(a FROM t', 'FROM', 'Expected an operator, ",", ORDER BY or ")", but found "FROM".'],
  ['SELECT a +', '', 'Expected an expression, but the SQL ends here.'],
  ['', '', 'SELECT'],
  ['SELECT a,, b', ',', 'but found ","'],
  ['SELECT group FROM t', 'group', 'put it in double quotes'],
  ['SELECT a, order FROM t', 'FROM', 'Expected BY'],
  ["SELECT 1 AS 'one'", "'one'", 'A name takes double quotes.'],
  ['SELECT ‘a’', '‘', 'Use straight quotes'],
  ["SELECT 'it''s", "'", 'This string is never closed.'],
  ['SELECT "a FROM t', '"', 'This quoted name is never closed.'],
  ['SELECT 1 /* a /* b */', '/', 'This comment is never closed.'],
  ['SELECT ""', '""', 'A name cannot be empty.'],
  ['SELECT 0x1F', '0x1F', 'This is not a number.'],
  ['SELECT \u001b', '\u001b', 'found "\\u001b"'],
  ['SELECT INTERVAL 3 fortnights', 'INTERVAL 3', 'needs a unit'],
  ['SELECT ?, $1', '$1', 'cannot mix'],
  ['SELECT $0', '$0', 'numbered from $1'],
  ['SELECT 1; SELECT 2', 'SELECT', 'Only one statement'],
  ['SELECT 1 FROM a JOIN b', '', 'ON or USING'],
  ['SELECT 1 OFFSET 1 OFFSET 2', 'OFFSET', 'but found "OFFSET"'],
])('syntax error: %j', ([sql, place, words]) => {
  expect(failureOf(sql)).toEqual({ code: 'syntax', place, message: expect.stringContaining(words) });
});

test.for([
  ['INSERT INTO t VALUES (1)', 'INSERT'],
  ['update t set a = 1', 'UPDATE'],
  ['WITH q AS (SELECT 1) DELETE FROM t', 'DELETE'],
  ['EXPLAIN CREATE TABLE t (a INT)', 'CREATE'],
  ['WITH RECURSIVE q AS (SELECT 1) SELECT 1', 'WITH RECURSIVE'],
  ['SELECT TOP 5 a FROM t', 'SELECT TOP'],
  ['SELECT a INTO b FROM t', 'SELECT INTO'],
  ['SELECT 1 FROM a NATURAL JOIN b', 'NATURAL JOIN'],
  ['SELECT 1 FROM a ASOF JOIN b ON x >= y', 'ASOF JOIN'],
  ['SELECT 1 FROM a POSITIONAL JOIN b', 'POSITIONAL JOIN'],
  ['SELECT 1 FROM a, LATERAL (SELECT 1)', 'LATERAL'],
  ['SELECT 1 FROM a JOIN LATERAL f(x) ON TRUE', 'LATERAL'],
  ["SELECT 1 FROM read_text('a.txt')", 'table function'],
  ['SELECT 1 FROM t GROUP BY a WITH ROLLUP', 'WITH ROLLUP'],
  ['SELECT 1 FROM t FETCH FIRST 1 ROW WITH TIES', 'WITH TIES'],
  ['SELECT 1 FROM t LIMIT 1, 2', 'LIMIT with two numbers'],
  ['SELECT 1 FROM t LIMIT 10%', 'percentage'],
  ['SELECT 1 FROM t FOR UPDATE', 'FOR UPDATE'],
  ['SELECT SUM(a) OVER (ORDER BY a GROUPS 1 PRECEDING)', 'GROUPS frame'],
  ['SELECT SUM(a) OVER (ROWS 1 PRECEDING EXCLUDE TIES)', 'EXCLUDE'],
  ['SELECT * EXCEPT (a) FROM t', '* EXCEPT ('],
  ['SELECT a = ANY ([1])', 'ANY'],
  ['SELECT a > ALL ([1])', 'ALL'],
  ['SELECT a COLLATE nocase', 'COLLATE'],
  ["SELECT a SIMILAR TO 'x'", 'SIMILAR TO'],
  ["SELECT a NOT SIMILAR TO 'x'", 'SIMILAR TO'],
  ["SELECT a GLOB 'x'", 'GLOB'],
  ['SELECT a BETWEEN SYMMETRIC 1 AND 2', 'BETWEEN SYMMETRIC'],
  ["SELECT INTERVAL '1-2' YEAR TO MONTH", 'range of units'],
  ['SELECT a & 1', 'bitwise'],
  ['SELECT a | 1', 'bitwise'],
  ['SELECT a[1:2]', 'slice'],
  ['SELECT a::INT[]', 'Array types'],
  ["SELECT {'a': 1}", 'struct'],
  ["SELECT E'\\n'", 'prefix E'],
  ['SELECT $$a$$', 'dollar-quoted'],
  ['SELECT ROUND(a, places := 1)', 'named argument'],
])('unsupported: %s', ([sql, words]) => {
  expect(failureOf(sql)).toMatchObject({ code: 'unsupported', message: expect.stringContaining(words) });
});

test('a damaged query is accepted or gets an error with a place in it', () => {
  const random = createRandom(3);
  let refused = 0;
  for (const { sql } of generateCases(3, 600)) {
    const words = sql.split(/\b/);
    words.splice(random.int(0, words.length), random.pick([0, 1, 2, 1000]), random.pick(words));
    const damaged = words.join('');
    try {
      parse(damaged);
    } catch (error) {
      refused++;
      expect(error, damaged).toBeInstanceOf(BykeyError);
      expect(error.message, damaged).not.toMatch(/undefined|query\(/);
      expect(error.at.start >= 0 && error.at.start <= error.at.end && error.at.end <= damaged.length, damaged).toBe(
        true,
      );
    }
  }
  expect(refused).toBeGreaterThan(300);
});

describe('limits', () => {
  const nest = (open, close, depth) => `SELECT ${open.repeat(depth)}a${close.repeat(depth)}`;
  const run = (count, glue) => Array.from({ length: count }, (_, i) => `c${i}`).join(glue);

  test.for([
    ['(', ')'],
    ['ABS(', ')'],
    ['1 + (', ')'],
    ['NOT ', ''],
    ['', '::INT'],
    ['', ' / 2'],
    ['CASE WHEN a THEN ', ' END'],
    ['(SELECT ', ')'],
    ['a FROM (SELECT ', ')'],
  ])('nesting %j', ([open, close]) => {
    expect(parse(nest(open, close, 120)).kind).toBe('query');
    expect(failureOf(nest(open, close, 20_000))).toMatchObject({
      code: 'limit',
      message: expect.stringContaining('256'),
    });
  });

  test('other ways to a deep or a huge tree', () => {
    expect(failureOf(`SELECT 1 FROM ${'('.repeat(20_000)}t`).code).toBe('limit');
    expect(failureOf(`SELECT 1 FROM ${run(20_000, ', ')}`).code).toBe('limit');
    expect(failureOf(`SELECT 1 GROUP BY ${'GROUPING SETS ('.repeat(20_000)}`).code).toBe('limit');
    expect(failureOf(nest('(', ' BETWEEN a AND b)', 60)).code).toBe('limit');
  });

  test('length', () => {
    expect(parse(`SELECT '${"a''".repeat(3e6)}'`).query.body.items[0].expression.value).toHaveLength(6e6);
    expect(failureOf(`SELECT 1${' '.repeat(11e6)}`).code).toBe('limit');
  });

  test('long flat things stay flat', () => {
    const first = (sql) => parse(`SELECT ${sql}`).query.body.items[0].expression;
    expect(first(`a IN (${run(50_000, ', ')})`).items).toHaveLength(50_000);
    expect(first(run(2000, ' OR ')).operands).toHaveLength(2000);
    for (const glue of [' + ', ' - ', ' * ', ' || ']) expect(first(run(2000, glue)).args).toHaveLength(2000 - 31);
    expect(parse(`SELECT ${run(5000, ', ')}`).query.body.items).toHaveLength(5000);
    expect(parse(`SELECT ${run(2000, ' UNION SELECT ')}`).query.body.rest).toHaveLength(1999);
  });
});
