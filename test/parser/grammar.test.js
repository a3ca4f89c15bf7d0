import { describe, expect, test } from 'vitest';
import { Grammar } from '../../src/parser/grammar';
import { parse } from '../../src/parser/parse';
import { shapeOf, show } from './shape.js';

const queryOf = (sql) => parse(sql).query;
const selectOf = (sql) => queryOf(sql).body;

test("the grammar passes Chevrotain's checks", () => {
  // Chevrotain's checks, which only this test runs, use a function that Node 20 lacks.
  Object.groupBy ??= (items, keyOf) => {
    const groups = {};
    for (const item of items) groups[keyOf(item)] = [...(groups[keyOf(item)] ?? []), item];
    return groups;
  };
  expect(() => new Grammar(true)).not.toThrow();
});

test.for([
  ['a + b * 2 - c', '(- (+ a (* b 2)) c)'],
  ['a // b % c / d', '(/ (% (// a b) c) d)'],
  ['-2 ^ 2 ** 3', '(^ (^ (- 2) 2) 3)'],
  ['- a::int', '(- (int a))'],
  ['a*-b', '(* a (- b))'],
  ['a--b\n+1', '(+ a 1)'],
  ['a /* x /* y */ z */ || b + 1', '(|| a (+ b 1))'],
  ['a OR b AND NOT c = d OR e', '(or a (and b (not (= c d))) e)'],
  ['(a OR b) OR c', '(or (or a b) c)'],
  ['a != b IS NOT NULL', '(not (is null (<> a b)))'],
  ['a == b ISNULL', '(is null (= a b))'],
  ['a NOTNULL', '(not (is null a))'],
  ['a IS TRUE', '(not (is distinct from a true))'],
  ['a IS NOT FALSE', '(is distinct from a false)'],
  ['a IS NOT DISTINCT FROM b + 1 AND c', '(and (not (is distinct from a (+ b 1))) c)'],
  ['a NOT BETWEEN 1 AND 2 AND b', '(and (not (and (>= a 1) (<= a 2))) b)'],
  ['a + 1 NOT IN (1, 2,) = b', '(= (not (in (+ a 1) 1 2)) b)'],
  ["a NOT ILIKE b || '%' ESCAPE '!'", "(not (ilike a (|| b '%') '!'))"],
  ["a !~* 'x'", "(not (regexp_matches a 'x' 'i'))"],
  ["a + b AT TIME ZONE 'UTC'", "(+ a (timezone 'UTC' b))"],
  [
    '[1., .5, 1e3, 1_000, 9007199254740991, 9007199254740993]',
    '(array 1 0.5 1000 1000 9007199254740991 9007199254740993n)',
  ],
  ["ARRAY['it''s', '', NULL, []]", "(array 'it's' '' null (array))"],
  ['(?, ?, :who, $who)', '(row $0 $1 $who $who)'],
  ['$2 + $1', '(+ $1 $0)'],
  ['t."a ""b""".`c`.from', 't/a "b"/c/from'],
  ["f(a).b[1]['c']", "(member (member (member (f a) 'b') 1) 'c')"],
  ['città + 重量 + ın', '(+ (+ città 重量) ın)'],
  ['CASE a WHEN 1 THEN b WHEN 2 THEN end ELSE c END', '(case a 1 b 2 end c)'],
  ['TRY_CAST(a AS DECIMAL(10, 2))', '(try decimal:10:2 a)'],
  ['a::Double  Precision::timestamp(3) WITH TIME ZONE', '(timestamp with time zone:3 (double precision a))'],
  ["DATE '2024-03-04' < TIMESTAMP WITHOUT TIME ZONE 'x'", "(< (date '2024-03-04') (timestamp without time zone 'x'))"],
  [
    "INTERVAL '1 day' + INTERVAL -3 DAY + INTERVAL (n) hours",
    "(+ (+ (interval '1 day') (interval:DAY (- 3))) (interval:hours n))",
  ],
  ['EXTRACT(YEAR FROM d)', "(date_part 'year' d)"],
  ['POSITION(a IN b)', '(strpos b a)'],
  [
    'SUBSTRING(a FROM 2 FOR 3) || SUBSTRING(a FOR 3) || SUBSTRING(a, 2)',
    '(|| (|| (substring a 2 3) (substring a 1 3)) (substring a 2))',
  ],
  [
    "TRIM(LEADING 'x' FROM a) || TRIM(TRAILING FROM a) || TRIM(a, 'x')",
    "(|| (|| (ltrim a 'x') (rtrim a)) (trim a 'x'))",
  ],
  ['LEFT(current_date, "current_date")', '(left (current_date) current_date)'],
  ['((SELECT 1) + 1)', '(+ (scalar-query) 1)'],
  ['((SELECT 1) UNION (SELECT 2))', '(scalar-query)'],
  ['a IN ((SELECT 1), 2)', '(in a (scalar-query) 2)'],
  ['a IN ((SELECT 1)) AND NOT EXISTS (VALUES (1))', '(and (in-query a) (not (exists-query)))'],
])('%s is %s', ([sql, shape]) => {
  expect(shapeOf(sql)).toBe(shape);
});

test.for(
  `key value count total date year first last rank rows range end desc left right offset window filter over at interval
   timestamp time zone cast position values array cube rollup grouping partition current row next exists trim`.split(
    /\s+/,
  ),
)('%s is a name', (word) => {
  const sql = `SELECT ${word}, MAX(${word}) AS ${word}, ${word}.${word} FROM ${word} WHERE ${word} > 0 GROUP BY ${word} ORDER BY ${word} DESC`;
  const { body, orderBy } = queryOf(sql);
  expect(body.items.map(({ expression }) => show(expression))).toEqual([word, `(max ${word})`, `${word}/${word}`]);
  expect([body.items[1].alias.text, body.from.parts[0].text, show(orderBy[0].expression)]).toEqual([word, word, word]);
});

test('a reserved word is an alias after AS', () => {
  expect(selectOf('SELECT 1 AS group, 2 AS order FROM t').items.map(({ alias }) => alias.text)).toEqual([
    'group',
    'order',
  ]);
});

test('an item spans its whole text', () => {
  const texts = [
    '(a + b) * 2',
    '(a)',
    'SUM( v ) FILTER (WHERE b) OVER w',
    'a NOT IN (1)',
    '- a::int',
    "DATE 'x'",
    '(SELECT 1)',
    'a IS NOT TRUE',
    'TRIM(a)',
    '[1]',
  ];
  const sql = `SELECT ${texts.join(' , ')} -- done`;
  expect(selectOf(sql).items.map(({ expression: { at } }) => sql.slice(at.start, at.end))).toEqual(texts);
});

describe('clauses', () => {
  test('of a call', () => {
    const [first, second] = selectOf(`SELECT STRING_AGG(DISTINCT a, ',' ORDER BY a DESC NULLS FIRST) FILTER (WHERE b)
      OVER (w PARTITION BY c ORDER BY d ROWS BETWEEN 2 PRECEDING AND UNBOUNDED FOLLOWING), MODE() WITHIN GROUP (ORDER BY a)`).items;
    expect(first.expression).toMatchObject({
      distinct: true,
      orderBy: [{ descending: true, nullsFirst: true }],
      filter: { kind: 'reference' },
      over: {
        base: { text: 'w' },
        frame: { unit: 'rows', start: { side: 'preceding', offset: { value: 2 } }, end: { side: 'following' } },
      },
    });
    expect(second.expression).toMatchObject({ args: [], withinGroup: [{ descending: false, nullsFirst: false }] });
  });

  test('stars', () => {
    expect(selectOf('SELECT *, t.* EXCLUDE (a, b), COUNT(*) n, FROM t').items).toMatchObject([
      { kind: 'star', exclude: [] },
      { table: { text: 't' }, exclude: [{ text: 'a' }, { text: 'b' }] },
      { expression: { star: true }, alias: { text: 'n' } },
    ]);
  });

  test('the comma binds less tightly than JOIN', () => {
    expect(
      selectOf("SELECT 1 FROM a, 'b.csv' b LEFT OUTER JOIN (c CROSS JOIN (SELECT 1) AS d(x)) USING (k)").from,
    ).toMatchObject({
      type: 'inner',
      left: { kind: 'table' },
      right: {
        type: 'left',
        left: { paths: ['b.csv'] },
        right: { right: { kind: 'derived', alias: { columns: [{ text: 'x' }] } } },
        using: [{ text: 'k' }],
      },
    });
  });

  test('grouping', () => {
    const outline = (g) =>
      g.kind === 'set' ? g.expressions.map(show).join('') : { [g.kind]: g.elements.map(outline) };
    const { groupBy } = selectOf('SELECT 1 GROUP BY (a) + 1, ROLLUP ((a, b), c), GROUPING SETS ((), CUBE (d)),');
    expect(groupBy.map(outline)).toEqual(['(+ a 1)', { rollup: ['ab', 'c'] }, { sets: ['', { cube: ['d'] }] }]);
    expect(queryOf('SELECT 1 GROUP BY ALL ORDER BY ALL DESC')).toMatchObject({
      body: { groupBy: 'all' },
      orderBy: { kind: 'all', descending: true },
    });
  });

  test('ORDER BY belongs to the whole union', () => {
    expect(
      queryOf(
        'WITH q(a) AS NOT MATERIALIZED (VALUES (1), (2)) SELECT 1 UNION ALL (SELECT 2 LIMIT 1) UNION SELECT 3 ORDER BY 1;',
      ),
    ).toMatchObject({
      with: [{ columns: [{ text: 'a' }], query: { body: { kind: 'values' } } }],
      body: { rest: [{ all: true, body: { limit: { value: 1 } } }, { all: false }] },
      orderBy: [{ expression: { value: 1 } }],
    });
  });

  test.for([
    ['LIMIT 3 OFFSET 2', 3, 2],
    ['OFFSET 2 LIMIT 3', 3, 2],
    ['LIMIT ALL OFFSET 2', undefined, 2],
    ['OFFSET 2 ROWS FETCH NEXT 3 ROWS ONLY', 3, 2],
    ['FETCH FIRST ROW ONLY', 1, undefined],
  ])('%s', ([clause, limit, offset]) => {
    const query = queryOf(`SELECT a FROM t ${clause}`);
    expect([query.limit?.value, query.offset?.value, query.body.from.alias]).toEqual([limit, offset, undefined]);
  });

  test('EXPLAIN and DESCRIBE', () => {
    expect(parse('explain analyse SELECT 1')).toMatchObject({ kind: 'explain', analyze: true });
    const kinds = ['DESCRIBE t', "DESC 'a.csv'", 'DESCRIBE SELECT 1'].map((sql) => parse(sql).source.kind);
    expect(kinds).toEqual(['table', 'file', 'derived']);
  });
});
