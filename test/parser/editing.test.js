import { expect, test } from 'vitest';
import { parse } from '../../src/parser/parse';
import { splitStatements } from '../../src/parser/statements';
import { quoteName, suggest } from '../../src/parser/suggest';

test('statements end at a semicolon outside strings, names and comments', () => {
  expect(splitStatements(`SELECT ';' ;; -- a;\n SELECT "b;" /* ; */ + 1; SELECT 'c;`)).toEqual({
    statements: [
      { sql: "SELECT ';'", start: 0 },
      { sql: 'SELECT "b;" /* ; */ + 1', start: 21 },
    ],
    rest: "SELECT 'c;",
  });
  expect(splitStatements('SELECT 1; -- done\n').rest).toBe('');
  expect(splitStatements('SELECT 1; /* not; done').rest).toBe('/* not; done');
});

test.for([
  ['', 'SELECT', []],
  ['SELECT 1; sel', 'SELECT', []],
  ['SELECT ', 'DISTINCT', ['column', 'function']],
  ['SELECT SUM("Cost T', 'DISTINCT', ['column', 'function']],
  ['SELECT a fr', 'FROM', []],
  ['SELECT a FROM ', 'LATERAL', ['table']],
  ['SELECT a FROM t gr', 'GROUP', []],
  ['SELECT a FROM t GROUP ', 'BY', []],
  ['SELECT a FROM t GROUP BY ', 'ROLLUP', ['column', 'function']],
  ['SELECT a FROM t LEFT JOIN u', 'LATERAL', ['table']],
  ['SELECT a FROM t JOIN u USING (', undefined, ['column']],
  ['SELECT a FROM t WHERE t.', undefined, ['column']],
  ['SELECT a FROM (SELECT b FROM ', 'LATERAL', ['table']],
  ['SELECT a FROM (', 'SELECT', ['table']],
  ['SELECT a FROM t WHERE a IN (', 'SELECT', ['column', 'function']],
  ['SELECT RANK() OVER (', 'PARTITION', []],
  ["SELECT 'in a string ", undefined, []],
  ['SELECT ) ', undefined, []],
])('suggestions after %j', ([text, keyword, wants]) => {
  expect(suggest(text)).toEqual({ keywords: keyword ? expect.arrayContaining([keyword]) : [], wants });
});

test.for([
  ['region', 'region'],
  ['rows', 'rows'],
  ['città', 'città'],
  ['Group', '"Group"'],
  ['current_date', '"current_date"'],
  ['Cost Total $', '"Cost Total $"'],
  ['2024', '"2024"'],
  ['a"b', '"a""b"'],
])('%s is written %s', ([name, written]) => {
  expect(quoteName(name)).toBe(written);
  expect(parse(`SELECT ${written}`).query.body.items[0].expression.parts[0].text).toBe(name);
});
