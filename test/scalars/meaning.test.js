import { querySync } from 'bykey';
import { describe, expect, test } from 'vitest';
import { FORMAT_EXAMPLES } from './reference.js';

function evaluate(expression, params) {
  return querySync(`SELECT ${expression} AS v`, {}, { params })[0].v;
}

function failure(expression) {
  try {
    return { gave: evaluate(expression) };
  } catch (error) {
    return error;
  }
}

const AT = "TIMESTAMP '2024-03-04 17:06:07.089'";

describe('where DuckDB differs or has no such function', () => {
  test.each([
    ['7 / 2', 3.5],
    ['-7.5 // 2', -3],
    ['[1 / 0, 1 // 0, 1 % 0, 1::BIGINT // 0, 1::BIGINT % 0, log(1, 2)]', Array(6).fill(null)],
    ['10 ^ -5', 0.00001],
    ['[2.5::INTEGER, (-2.5)::INTEGER, 0.49999999999999994::INTEGER]', [3, -3, 0]],
    ['[round(1e300, 300), round(5, -400), round(4503599627370497, 2)]', [1e300, 0, 4503599627370497]],
    ['round(15::BIGINT, -1000000000)', 0],
    ['[trunc(0.29, 2), trunc(-1.15, 2), trunc(0.299, 2), round(1.005e0, 2)]', [0.29, -1.15, 0.29, 1]],
    ['[trunc(0.29e0, 2), trunc(-1.15e0, 2), round(1.005, 2)]', [0.29, -1.15, 1.01]],
    ["[substring('ab12' FROM '[0-9]+'), substring('ab12' FROM 'a(.)'), substring('ab' FROM 'x')]", ['12', 'b', null]],
    ['1.23456::DECIMAL', 1.23456],
    ["'123456789012345678901234567890123456789012.5'::BIGINT + 1", 123456789012345678901234567890123456789014n],
    ['[9007199254740993 > 9007199254740992.0::DOUBLE, 9007199254740993 = 9007199254740993::DOUBLE]', [true, false]],
    ["[2::BIGINT < 2.5, 2.5 <= 2::BIGINT, 2::BIGINT < 'NaN'::DOUBLE]", [true, false, true]],
    ['nullif(9007199254740993, 0.5)', 9007199254740993n],
    [
      '[width_bucket(-1, 0, 10, 5), width_bucket(0, 0, 10, 5), width_bucket(9.9, 0, 10, 5), width_bucket(10, 0, 10, 5)]',
      [0, 1, 5, 6],
    ],
    ['width_bucket(9, 10, 0, 5)', 1],
    ["' on '::BOOLEAN", true],
    ["initcap('élan o''NEIL 3rd')", "Élan O'Neil 3rd"],
    ["normalize('Ａ①', 'NFKC')", 'A1'],
    ["lpad('a', 3) || rpad('a', 3, '') || chr(128512)", '  aa😀'],
    ["substring('hello', 3, -2)", 'he'],
    [`EXTRACT(second FROM ${AT})`, 7.089],
    [`date_trunc('century', ${AT})`, new Date('2001-01-01Z')],
    ["TIMESTAMP '2024-03-04 23:00:00-05'", new Date('2024-03-05T04:00Z')],
    ["DATE '2024-01-01' + INTERVAL '1 month' * 1.5", new Date('2024-02-16Z')],
    ["hour('2024-03-04T05:06:07Z')", 5],
    ["strftime(TIMESTAMP '9999-12-31 23:59:59.999999', '%c.%n')", '9999-12-31 23:59:59.999000000'],
    [`to_char(${AT}, 'MONTH|mon|Day|"Q"Q')`, 'MARCH    |mar|Monday   |Q1'],
    ["to_timestamp('4 march 2024 5:06 pm', 'DD Month YYYY HH12:MI AM')", new Date('2024-03-04T17:06Z')],
    ["strptime('2024-03-04 05:06:07.5+05:30', '%F %T.%f%z')", new Date('2024-03-03T23:36:07.500Z')],
    [
      `'{"n": [9007199254740993, "9007199254740993", 0.1234567890123456789]}'::JSON`,
      { n: [9007199254740993n, '9007199254740993', 0.12345678901234568] },
    ],
    [`'{"a": 1, "b": [2]}'::JSON = json_object('b', [2], 'a', 1)`, true],
    ["json_keys(json_object('__proto__', 1))", ['__proto__']],
    [`'"5"'::JSON::INTEGER`, 5],
  ])('%s', (expression, expected) => {
    expect(evaluate(expression)).toEqual(expected);
  });

  test.each(FORMAT_EXAMPLES)('%s and %s write %s', (percent, template, example) => {
    const [a, b] = [percent, template].map((fields) => fields.replaceAll(' ', ', '));
    expect(evaluate(`[strftime(${AT}, '${a}'), to_char(${AT}, '${b}')]`)).toEqual([example, example]);
  });
});

test.each([
  ["'12 kg'::DOUBLE", 'type', /"12 kg" cannot be cast to number. Use TRY_CAST/],
  ["'9007199254740993'::INTEGER", 'type', /Cast it to BIGINT/],
  ["'1e999'::DOUBLE", 'type', /cannot be cast/],
  ["'1e999999999'::BIGINT", 'type', /cannot be cast/],
  ["'NaN'::DOUBLE::INTEGER", 'type', /cannot be cast to integer/],
  ["'04/03/2024'::DATE", 'type', /STRPTIME/],
  ['1700000000::TIMESTAMP', 'type', /TO_TIMESTAMP/],
  ['sqrt(-1)', 'input', /SQRT needs a number of 0 or more, not -1/],
  ["left('abc', 1.5)", 'input', /whole number, not 1.5/],
  ["repeat('abc', 1e12)", 'limit', /too large/],
  ['chr(55296)', 'input', /Unicode character/],
  ["'a' LIKE 'a!' ESCAPE '!'", 'input', /ends with its escape character/],
  ["'a' LIKE 'a' ESCAPE '!!'", 'input', /one character/],
  ["regexp_matches('a', '(a')", 'input', /not a regular expression: unterminated group/],
  ["regexp_matches('a', 'a(?i)b')", 'unsupported', /only at the start/],
  ["regexp_matches('a', '\\ya')", 'unsupported', /RE2/],
  ["regexp_matches('a', '[[:^alpha:]]')", 'unsupported', /RE2/],
  ["regexp_matches('a', 'a', 'x')", 'input', /flags "x"/],
  ["regexp_full_match('a', 'a)(')", 'input', /not a regular expression/],
  ["regexp_extract('a', 'a', 1)", 'input', /no group 1/],

  [`date_trunc('mnth', ${AT})`, 'name', /Did you mean "month"/],
  [`date_part('constructor', ${AT})`, 'name', /not a part of a date/],
  [`${AT} AT TIME ZONE 'America/NewYork'`, 'name', /Did you mean "America\/New_York"/],
  [`${AT} AT TIME ZONE '+02:00'`, 'name', /IANA/],
  [`${AT} + INTERVAL 999999 YEAR`, 'input', /out of range/],
  [`${AT} + INTERVAL 1 DAY * 'NaN'::DOUBLE`, 'input', /out of range/],
  [`${AT} + INTERVAL '1 fortnight'`, 'type', /not an interval/],
  ['to_timestamp(1700000000000000)', 'input', /out of range/],
  ['make_date(2023, 2, 29)', 'input', /no date/],
  [`time_bucket(INTERVAL '1 month 1 day', ${AT})`, 'input', /either months alone/],
  [`strftime(${AT}, '%Q')`, 'unsupported', /"%Q"/],
  [`to_char(${AT}, 'DDth')`, 'unsupported', /"th"/],
  ["strptime('10', '%V')", 'unsupported', /week/],
  ["json_extract('{}', '$.a[*]')", 'unsupported', /wildcard/],
  ["len('{}'::JSON)", 'type', /An array is needed/],
])('%s is a %s error', (expression, code, message) => {
  expect(failure(expression)).toMatchObject({ code, message: expect.stringMatching(message) });
});

test('LIKE does not backtrack', () => {
  expect(evaluate('? LIKE ?', ['a'.repeat(200_000), `${'%a_'.repeat(2000)}%b`])).toBe(false);
});

test('a value under a NULL, or in a row that was filtered out, raises no error', () => {
  const t = [
    { x: 1, s: '1' },
    { x: null, s: null },
    { x: 5, s: 'five' },
  ];
  const sql =
    'SELECT ln(x) AS ln, (1 / x)::INTEGER AS inverse, s::INTEGER AS n FROM t WHERE x IS DISTINCT FROM 5 ORDER BY x';
  expect(querySync(sql, { t })).toEqual([
    { ln: 0, inverse: 1, n: 1 },
    { ln: null, inverse: null, n: null },
  ]);
});

test.each([
  ['x', '+', 400],
  ['x - 1', '+', 200],
  ['x::BIGINT', '*', 2n ** 200n],
  ['x::TEXT', '||', '2'.repeat(200)],
  ['[x]', '||', Array(200).fill(2)],
])('200 of %s joined by %s', (term, operator, v) => {
  const sql = `SELECT ${Array(200).fill(term).join(` ${operator} `)} AS v FROM t ORDER BY x`;
  expect(querySync(sql, { t: [{ x: 2 }, { x: null }] })[0]).toEqual({ v });
});
