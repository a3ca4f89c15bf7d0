import { query } from 'bykey';
import { afterAll, expect, test } from 'vitest';
import { compilePattern } from '../../src/functions/scalars/regex-syntax';
import { openDuckDB } from '../differential/duckdb.js';
import { createRandom } from '../differential/random.js';

const duckdb = await openDuckDB();
afterAll(() => duckdb.close());

const random = createRandom(5);
const several = (most, make) => Array.from({ length: random.int(1, most) }, make);

function pattern(depth) {
  const operand = () =>
    depth > 0 && random.int(0, 2) === 0
      ? `${random.pick(['(', '(', '(?:'])}${pattern(depth - 1)})`
      : random.pick(['a', 'a', 'b', '.', '[ab]', '[^a]', '\\s', '\\w', 'é', '😀']);
  const part = () =>
    random.int(0, 11) === 0
      ? random.pick(['^', '$', '\\b'])
      : operand() + random.pick(['', '', '', '*', '+', '?', '*?', '+?', '{2}', '{1,3}', '{2,}']);
  return several(2, () => several(3, part).join('')).join('|');
}

const CASES = Array.from({ length: 1500 }, () => ({
  p: `${random.pick(['', '', '(?i)'])}(${pattern(2)})`,
  s: several(9, () => random.pick(['a', 'a', 'b', 'A', ' ', 'é', '😀'])).join(''),
}));

test("the linear engine finds what JavaScript's does, wherever that may run", () => {
  const plain = (matches) => Array.from(matches, (match) => [match.index, ...match]);
  for (const { p, s } of CASES) {
    const compiled = compilePattern(p, '');
    expect(plain(compiled.inLinearTime(s)), `${p} on ${s}`).toEqual(plain(compiled.all(s)));
  }
});

test("generated patterns match and capture as DuckDB's do", async () => {
  const rows = CASES.map(({ p, s }, i) => `(${i}, '${p}', '${s}')`);
  const sql = `SELECT p, s, REGEXP_FULL_MATCH(s, p) AS whole, REGEXP_EXTRACT(s, p) AS part, REGEXP_REPLACE(s, p || '()', '<\\1|\\2>') AS groups
    FROM (VALUES ${rows}) v(i, p, s) ORDER BY i`;
  expect((await query(sql)).map(Object.values)).toEqual(await duckdb.ask(sql));
});

test.for([
  ['(a+)+$', 'a'],
  ['^(a|a)*$', 'a'],
  ['^(\\w+\\s?)*$', 'a'],
  ['(.*a){12}b', 'a'],
  ['a*a*a*a*a*b', 'a'],
  ['\\s+$', ' '],
  [`${'a?'.repeat(40)}${'a'.repeat(40)}b`, 'a'],
  ['(a{1,30}){1,30}b', 'a', 3000],
])('%s ends on a long text that it does not match', async ([p, unit, length = 100_000]) => {
  const t = [{ s: `${unit.repeat(length)}!` }];
  expect(await query('SELECT s ~ ? AS found FROM t', { t }, { params: [p] })).toEqual([{ found: false }]);
});

test('finding every match is linear too', async () => {
  const t = [{ s: 'a'.repeat(200_000) }];
  expect(await query("SELECT LENGTH(REGEXP_REPLACE(s, 'a.*b|a', 'xy', 'g')) AS n FROM t", { t })).toEqual([
    { n: 400_000 },
  ]);
});

test.for([
  '^(\\S+) \\S+ \\S+ \\[(.*?)\\] "(.*?)" (\\d+) (\\d+) "(.*?)" "(.*?)"',
  '^https?://(?:www\\.)?([^/]+)/.*$',
  '(\\d{1,3}\\.){3}\\d{1,3}',
  '[\\w.]+@\\w+(\\.\\w+)+',
  'GET.*html',
  '(?i)bot|crawler|spider',
])("the ordinary %s stays on JavaScript's engine", (p) => {
  const compiled = compilePattern(p, '');
  compiled.test(
    `203.0.113.9 - - [04/Mar/2031:10:00:00 +0000] "GET /a/b.html HTTP/1.1" 200 512 "-" "${'Agent/1.0 (x; y) '.repeat(8)}"`,
  );
  expect(compiled.machine).toBeUndefined();
});
