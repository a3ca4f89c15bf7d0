import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import Big from 'big.js';
import { ObjectId } from 'bson';
import { file, query, write } from 'bykey';
import dayjs from 'dayjs';
import Decimal from 'decimal.js';
import { DateTime } from 'luxon';
import { Temporal } from 'temporal-polyfill';
import { afterAll, describe, expect, test } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'bykey-values-'));
afterAll(() => rmSync(folder, { recursive: true }));
const column = (...values) => values.map((x) => ({ x }));
const saved = (name, text, options) => {
  writeFileSync(join(folder, name), text);
  return file(join(folder, name), options);
};

async function ask(sql, t = [], options = {}) {
  const warnings = [];
  const rows = await query(sql, { t }, { ...options, onWarning: ({ message }) => warnings.push(message) });
  return Object.defineProperty(rows.map(Object.values), 'warnings', { value: warnings });
}

/** The same strings as JavaScript rows, as CSV and as JSON, each with the type declared. */
function declared(cells, type, more = {}) {
  const options = { types: { x: type }, ...more };
  return [
    [column(...cells), { types: { t: options.types } }],
    [saved('t.csv', `x\n${cells.map((cell) => `"${cell}"\n`).join('')}`, options), {}],
    [
      saved(
        't.jsonl',
        column(...cells)
          .map((row) => `${JSON.stringify(row)}\n`)
          .join(''),
        options,
      ),
      {},
    ],
  ];
}

test.for([
  ['0.07 BETWEEN .06 - 0.01 AND .06 + 0.01', true],
  ['1 + 0.1 + 0.2 = 1.3', true],
  ['0.3 % 0.1', 0],
  ['0.3 // 0.1', 3],
  ['1.5 % 0.0', null],
  ['(99999999999999.9 * 99999999999999.9)::TEXT', '9999999999999980000000000000.01'],
  ['[ROUND(-2.345, 2), TRUNC(-2.345, 2), FLOOR(-2.1), CEIL(-2.1), ROUND(1250.5, -2)]', [-2.35, -2.34, -3, -2, 1300]],
  ["TRY_CAST('123.45' AS DECIMAL(4, 2))", null],
  ['9007199254740993 + 1.0', 9007199254740994n],
  ["(INTERVAL '14 months' - INTERVAL '3 days' + INTERVAL '1.5 s')::TEXT", '1 year 2 mons -3 days +00:00:01.5'],
  ["TIMESTAMP '2031-01-02 02:00' - TIMESTAMP '2031-01-01'", '1 day 02:00:00'],
  ["TIME '23:30' + INTERVAL '45 minutes'", '00:15:00'],
  ["STRPTIME('2031-07-01 12:00 CEST', '%Y-%m-%d %H:%M %Z')", new Date('2031-07-01T10:00Z')],
  ["TRY_STRPTIME('2031-07-01 12:00 CST', '%Y-%m-%d %H:%M %Z')", null],
])('%s', async ([expression, expected]) => {
  expect(await ask(`SELECT ${expression}`)).toEqual([[expected]]);
});

test('decimals from Parquet are exact on threads and when spilling, and are written with every digit', async () => {
  const duck = await (await DuckDBInstance.create()).connect();
  const path = join(folder, 'money.parquet');
  await duck.run(`COPY (SELECT i % 9000 AS k, (i * 0.01)::DECIMAL(12, 2) AS a, (i * 1234567890123.0001)::DECIMAL(30, 4) AS b
    FROM range(30000) t(i)) TO '${path}' (ROW_GROUP_SIZE 10000)`);
  const sql =
    'SELECT SUM(s) AS s, MAX(m) AS m, COUNT(DISTINCT s) AS n FROM (SELECT SUM(a * (1 - 0.07) + b) AS s, MAX(b) AS m FROM t GROUP BY k)';
  const [expected] = (await duck.runAndReadAll(sql.replace('FROM t', `FROM '${path}'`))).getRowsJson();
  for (const options of [{ threads: 2, partitions: 3 }, { memoryLimit: '256KB' }]) {
    await write(sql, { t: file(path) }, join(folder, 'out.csv'), options);
    expect(readFileSync(join(folder, 'out.csv'), 'utf8')).toBe(
      `s,m,n\n${expected.map((text) => text.replace(/(\.\d*[1-9])0+$|\.0+$/, '$1'))}\n`,
    );
  }
});

test('a declared decimal stays exact beside whole numbers, and is a double beside fractions', async () => {
  const sql = 'SELECT SUM(0.07::DECIMAL(9, 2) * x) FROM t';
  expect(await ask(sql, column(100))).toEqual([[7]]);
  expect(await ask(sql, column(100, ...Array(30).fill(0), 0.5))).toEqual([[0.07 * 100 + 0.07 * 0.5]]);
});

test('intervals that are equally long are one key, and go through the quantiles', async () => {
  const t = column('1 day', '24:00:00', '2 hours', '3 days');
  const sql = 'SELECT COUNT(DISTINCT i), MEDIAN(i), MAX(i), SUM(i), AVG(i) FROM (SELECT x::INTERVAL AS i FROM t)';
  expect(await ask(sql, t)).toEqual([[3, '1 day', '3 days', '4 days 26:00:00', '1 day 06:30:00']]);
  expect(await ask('SELECT x FROM t ORDER BY x::INTERVAL DESC LIMIT 1', t)).toEqual([['3 days']]);
});

describe('in a time zone', () => {
  const options = { timeZone: 'America/New_York' };
  const hours = column(...Array.from({ length: 72 }, (_, i) => new Date(Date.parse('2031-11-01T04:30Z') + i * 3600e3)));

  test('a day may have 25 hours, each its own', async () => {
    const sql =
      "SELECT DAY(x), COUNT(DISTINCT DATE_TRUNC('hour', x)), COUNT(DISTINCT TIME_BUCKET('1 day', x)) FROM t GROUP BY 1 ORDER BY 1";
    expect(await ask(sql, hours, options)).toEqual([
      [1, 24, 1],
      [2, 25, 1],
      [3, 23, 1],
    ]);
  });

  test.for([
    ["TIMESTAMP '2031-11-01 12:00' + INTERVAL '1 day'", new Date('2031-11-02T17:00Z')],
    ["TIMESTAMP '2031-11-01 12:00' + INTERVAL '24 hours'", new Date('2031-11-02T16:00Z')],
    ["DATE_DIFF('hour', DATE '2031-11-02', DATE '2031-11-03')", 25],
    ["TIMESTAMP '2031-03-09 02:30'", new Date('2031-03-09T07:30Z')],
    [
      "STRFTIME(TIMESTAMP '2031-07-01 00:00Z', '%d %H %z') || CONCAT(' ', TIMESTAMP '2031-07-01 00:00Z')",
      '30 20 -04 2031-06-30 20:00:00',
    ],
    ["EPOCH(TIMESTAMP '1970-01-01')", 5 * 3600],
    ["HOUR(TIMESTAMP '2031-07-01 00:00Z' AT TIME ZONE 'Asia/Tokyo')", 9],
  ])('%s', async ([expression, expected]) => {
    expect(await ask(`SELECT ${expression}`, [], options)).toEqual([[expected]]);
  });

  test('every source reads text with no offset in it', async () => {
    const cells = [...Array(3000).fill('2031-07-01 12:00:00'), '2031-07-01T12:00:00Z'];
    for (const [t, own] of declared(cells, 'timestamp')) {
      expect(await ask('SELECT MIN(x), MAX(x) FROM t', t, { ...options, ...own })).toEqual([
        [new Date('2031-07-01T12:00Z'), new Date('2031-07-01T16:00Z')],
      ]);
    }
  });
});

describe('instances', () => {
  test.for([Decimal, Big])('of decimal libraries: %#', async (Class) => {
    const t = column(...['9.5', '10.25', '100', '9.50', '-3'].map((text) => new Class(text)));
    const [[most, ...rest]] = await ask(
      'SELECT MAX(x), COUNT(DISTINCT x), SUM(x), SUM(x::DECIMAL(9, 2)) FROM t WHERE x > 0',
      t,
    );
    expect(most).toBe(t[2].x);
    expect(rest).toEqual([3, 129.25, 129.25]);
  });

  test.for([
    dayjs,
    (text) => DateTime.fromISO(text, { setZone: true }),
    (text) => Temporal.Instant.from(text).toZonedDateTimeISO('Asia/Tokyo'),
  ])('of date libraries: %#', async (make) => {
    const t = column(...['2031-02-01T01:00+02:00', '2031-01-31T23:30Z', '2031-01-31T23:00Z'].map((text) => make(text)));
    expect(await ask('SELECT MONTH(x), COUNT(DISTINCT x), MAX(x)::TIMESTAMP FROM t GROUP BY 1', t)).toEqual([
      [1, 2, new Date('2031-01-31T23:30Z')],
    ]);
  });

  test('ids that begin as digits are text, and keep their class through a spill', async () => {
    const ids = Array.from({ length: 20_000 }, (_, i) =>
      i < 20 ? `1${String(i).padStart(23, '0')}` : i.toString(16).padStart(24, 'a'),
    );
    const t = column(...ids.map((id) => new ObjectId(id)));
    const rows = await ask('SELECT x FROM t GROUP BY x ORDER BY x', t, { memoryLimit: '256KB' });
    expect(rows.map(([id]) => id.toHexString())).toEqual([...new Set(ids)].sort());
  });

  test('that show nothing are refused by name', async () => {
    class Secret {}
    await expect(ask('SELECT x FROM t GROUP BY x', column(new Secret()))).rejects.toMatchObject({
      code: 'type',
      message: expect.stringContaining('Secret'),
    });
  });
});

describe('declared cells are read alike in every source', () => {
  test.for([
    ['number', ['9.5%', '40%'], 0.4],
    ['number', ['R$ 7,50', 'R$ 1.200,00'], 1200],
    ['number', ['CHF 12', '3 CHF', 'CHF -'], 12],
    ['decimal(30,2)', ['$1,000,000,000,000,000.015'], 1e15],
    ['date', [...Array(40).fill('02/03/2031'), '01/13/2031'], new Date('2031-02-03')],
    ['date', ['2031-01', '2031-04'], new Date('2031-04-01')],
    ['time', ['9:05 AM', '1:15 pm'], '13:15:00'],
    ['interval', ['9:30:00', '26:00:00'], '26:00:00'],
  ])('%s from %j', async ([type, cells, most]) => {
    for (const [t, options] of declared(cells, type)) {
      const rows = await ask('SELECT MAX(x) FROM t', t, options);
      expect([rows, rows.warnings]).toEqual([[[most]], []]);
    }
  });

  test('a misfit names its place, and two currencies get a warning', async () => {
    for (const [t, options] of declared(['1', '2', 'x'], 'number'))
      await expect(ask('SELECT SUM(x) FROM t', t, options)).rejects.toThrow(/row 3|line [34]/);
    for (const [t, options] of declared(['$1', '€2'], 'number'))
      expect((await ask('SELECT SUM(x) FROM t', t, options)).warnings).toEqual([expect.stringContaining('"€"')]);
  });
});

test.for([
  ['SELECT MAX(x) FROM t', ['9', '10'], 'type number'],
  ["SELECT COUNT(*) FROM t WHERE x > '9'", ['10', '11'], 'type number'],
  ['SELECT x AS y, COUNT(*) FROM t GROUP BY 1 ORDER BY y', ['9:05 AM', '1:15 PM'], 'type time'],
  ['SELECT ARG_MAX(1, x) FROM t', ['9:30:00', '26:00:00'], 'type interval'],
  ['SELECT MIN(x) FROM t', ['Jan 2031', 'Feb 2031'], '%b %Y'],
  ['SELECT MAX(x) FROM t', ['001', '010'], undefined],
  ['SELECT MAX(x) FROM t', ['a9', 'a10'], undefined],
  ['SELECT x FROM t GROUP BY x', ['9', '10'], undefined],
])('%s over %j warns of %s', async ([sql, cells, words]) => {
  expect((await ask(sql, column(...cells))).warnings).toEqual(words ? [expect.stringContaining(words)] : []);
});

test.for([
  [
    'k,v\n# a "quote\na,1\n"x\n# y",2\n',
    { comment: '#' },
    [
      ['a', 1],
      ['x\n# y', 2],
    ],
  ],
  [
    'k,v\n"a\\"b\\\\",1\nc\\,d,2\n',
    { escape: '\\' },
    [
      ['a"b\\', 1],
      ['c,d', 2],
    ],
  ],
  [
    'k,v\na\nb,2\n',
    { onBadRow: 'pad' },
    [
      ['a', null],
      ['b', 2],
    ],
  ],
])('%j is read with %j, and without it the error names the option', async ([text, options, rows]) => {
  const many = text + text.slice('k,v\n'.length).repeat(4999);
  const read = await ask('SELECT k, v FROM t', saved('o.csv', many, options), { partitions: 7 });
  expect(read).toEqual(Array(5000).fill(rows).flat());
  await expect(ask('SELECT k, v FROM t', saved('o.csv', many, { skip: 0, delimiter: ',' }))).rejects.toThrow(
    Object.keys(options)[0],
  );
});

test.for([
  ['# one, two\nk,v\na,1\n', ['k', 'v']],
  ['#,name\n1,a\n', ['#', 'name']],
  ['#id,name\n1,a\n', ['#id', 'name']],
  ['# a,b\n1,2\n3,4\n', ['# a', 'b']],
])('the header of %j', async ([text, names]) => {
  const rows = await query('SELECT * FROM t', { t: saved('h.csv', text) }, { onWarning() {} });
  expect(rows.columns.map(({ name }) => name)).toEqual(names);
});

test('ORDER BY inside a quantile or MODE gives the direction of its argument', async () => {
  const t = column(1, 2);
  expect(
    await ask(
      'SELECT QUANTILE_DISC(x, 0.8 ORDER BY x DESC), MODE(x ORDER BY x DESC), APPROX_QUANTILE(x, 1 ORDER BY x DESC) FROM t',
      t,
    ),
  ).toEqual([[1, 2, 1]]);
  expect(await ask('SELECT MODE(x ORDER BY x % 2 DESC), QUANTILE_DISC(x, 0.8 ORDER BY x % 2 DESC) FROM t', t)).toEqual([
    [1, 2],
  ]);
});
