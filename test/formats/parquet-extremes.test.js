import { DuckDBInstance } from '@duckdb/node-api';
import { file, load, query } from 'bykey';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { beforeAll, describe, expect, test } from 'vitest';
import { python } from '../../scripts/python.js';
import { rowsOf, scratch } from './scratch.js';

const { path, save } = scratch();
const duckdb = await (
  await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' })
).connect();

const signed = (bits) => [2n ** (bits - 1n) - 1n, -(2n ** (bits - 1n)), 0, -1, 1];
const unsigned = (bits) => [2n ** bits - 1n, 0, 2n ** (bits - 1n), 2n ** (bits - 1n) - 1n, 1];
const decimal = (digits) => [`${'9'.repeat(digits - 2)}.99`, `-${'9'.repeat(digits - 2)}.99`, 0, '1.5', '-0.01'];
const TIMES = ['2200-01-01 00:00:00.000001', '2200-01-01 00:00:00.000002', '1969-12-31 23:59:59.999999', '1700-01-01'];

/** By DuckDB's type: values whose neighbours lie as far apart as they can. */
const EXTREMES = Object.entries({
  BOOLEAN: [true, false],
  TINYINT: signed(8n),
  SMALLINT: signed(16n),
  INTEGER: signed(32n),
  BIGINT: signed(64n),
  UTINYINT: unsigned(8n),
  USMALLINT: unsigned(16n),
  UINTEGER: unsigned(32n),
  UBIGINT: unsigned(64n),
  FLOAT: ['3.4028235e38', '-1e-45', 'inf', '-inf', 'nan', 0],
  DOUBLE: [Number.MAX_VALUE, -Number.MIN_VALUE, 'inf', '-inf', 'nan', 0],
  'DECIMAL(9, 2)': decimal(9),
  'DECIMAL(18, 2)': decimal(18),
  'DECIMAL(38, 2)': decimal(38),
  'DECIMAL(38, 0)': ['9'.repeat(38), `-${'9'.repeat(38)}`, 0],
  DATE: ['9999-12-31', '0001-01-01', '1969-12-31'],
  TIMESTAMP_MS: ['9999-12-31 23:59:59.999', '0001-01-01 00:00:00.001'],
  TIMESTAMP: TIMES,
  TIMESTAMPTZ: TIMES.map((time) => (time.includes(':') ? `${time}+00` : `${time} 00:00:00+00`)),
  TIMESTAMP_NS: TIMES,
  TIME: ['23:59:59.999999', '00:00:00', '00:00:00.000001'],
  UUID: ['ffffffff-ffff-ffff-ffff-ffffffffffff', '00000000-0000-0000-0000-000000000000'],
  VARCHAR: ['\u{10ffff}', '', 'prefix-é', 'prefix-ê', 'x'.repeat(300)],
  BLOB: ['\\xFF\\x00', '', 'a'],
});
const ROWS = 200;
const valueAt = (values, row) => (row % 11 === 10 ? null : String(values[row % values.length]));

/** Each type flat (c0, c1, …), and in a struct, a list and a map. */
const SELECT = `SELECT *, ${EXTREMES.map((_, i) => `{'v': c${i}} AS s${i}, [c${i}, NULL] AS l${i}, MAP {'v': c${i}} AS m${i}`)}
  FROM (SELECT ${EXTREMES.map(
    ([type, values], i) =>
      `CASE WHEN n % 11 < 10 THEN [${values.map((value) => `'${value}'`)}][n % ${values.length} + 1] END::${type} AS c${i}`,
  )} FROM range(${ROWS}) t(n))`;

const BY_DUCKDB = ['V1', 'V2'].flatMap((version) =>
  [1, 1000].map((limit) => `PARQUET_VERSION ${version}, DICTIONARY_SIZE_LIMIT ${limit}`),
);
const ENCODINGS = [
  'PLAIN',
  'DICTIONARY',
  'DELTA_BINARY_PACKED',
  'BYTE_STREAM_SPLIT',
  'DELTA_BYTE_ARRAY',
  'DELTA_LENGTH_BYTE_ARRAY',
  'RLE',
];
const BY_PYARROW = ENCODINGS.flatMap((encoding) => [`${encoding} 1.0`, `${encoding} 2.0`]);

const REWRITE = `
import sys, pyarrow.parquet as pq
SUITS = {
    'DELTA_BINARY_PACKED': ['INT32', 'INT64'],
    'BYTE_STREAM_SPLIT': ['INT32', 'INT64', 'FLOAT', 'DOUBLE', 'FIXED_LEN_BYTE_ARRAY'],
    'DELTA_BYTE_ARRAY': ['BYTE_ARRAY', 'FIXED_LEN_BYTE_ARRAY'],
    'DELTA_LENGTH_BYTE_ARRAY': ['BYTE_ARRAY'],
    'RLE': ['BOOLEAN'],
}
table = pq.read_table(sys.argv[1])
for target in sys.argv[2:]:
    encoding, pages = target.split()[-2:]
    encoding = encoding.split('/')[-1]
    options = dict(data_page_version=pages, row_group_size=160, store_decimal_as_integer=pages == '2.0')
    pq.write_table(table, target, **options)
    if encoding != 'DICTIONARY':
        chosen = {leaf.path: encoding for leaf in pq.ParquetFile(target).schema if leaf.physical_type in SUITS.get(encoding, [])}
        pq.write_table(table, target, use_dictionary=False, column_encoding=chosen, **options)
`;

beforeAll(async () => {
  for (const settings of BY_DUCKDB)
    await duckdb.run(`COPY (${SELECT}) TO '${path(settings)}' (FORMAT parquet, ${settings})`);
  python(REWRITE, path(BY_DUCKDB[0]), ...BY_PYARROW.map(path));
});

/** A value, or its text, in a form that two spellings of it share. */
function canonical(text, type) {
  if (text === null) return null;
  if (type === 'FLOAT') return Math.fround(Number(text.replace(/^(-?)inf$/, '$1Infinity')));
  if (/DOUBLE|, 2\)/.test(type)) return Number(text.replace(/^(-?)inf$/, '$1Infinity'));
  return /^(DATE|TIMESTAMP)/.test(type) ? text.replace('+00', '').replace(/ 00:00:00$/, '') : text;
}

describe.each([...BY_DUCKDB, ...BY_PYARROW])('%s', (name) => {
  const ask = (sql) => rowsOf(path(name), sql, { format: 'parquet' });

  test('every type keeps its extremes, flat and nested', async () => {
    const places = EXTREMES.flatMap((_, i) => [`c${i}`, `s${i}.v`, `l${i}[1]`, `m${i}.v`]);
    const rows = await ask(`SELECT ${places.map((place, i) => `CAST(${place} AS TEXT) AS t${i}`)} FROM t`);
    for (const [i, place] of places.entries()) {
      const [type, values] = EXTREMES[i >> 2];
      const expected = Array.from({ length: ROWS }, (_, row) => canonical(valueAt(values, row), type));
      expect(
        rows.map((row) => canonical(row[i], type)),
        `${place}: ${type}`,
      ).toEqual(expected);
    }
  });
});

test.each([BY_DUCKDB[0], 'PLAIN 1.0'])('statistics skip no row at the extremes: %s', async (name) => {
  const t = file(path(name), { format: 'parquet' });
  const loaded = await load(t);
  for (const [i, [type, values]] of EXTREMES.entries()) {
    if (type === 'BOOLEAN') continue;
    const literal = (value) => (/^-?[\d.]+(e.*)?$/.test(value) ? value : `'${value}'`);
    for (const value of values.slice(0, 2)) {
      for (const operator of ['<', '=', '>']) {
        const sql = `SELECT COUNT(*) FROM t WHERE c${i} ${operator} ${literal(String(value))}`;
        expect(await query(sql, { t }), `${type}: ${sql}`).toEqual(await query(sql, { t: loaded }));
      }
    }
  }
});

async function written(select, settings = 'PARQUET_VERSION V2') {
  await duckdb.run(`COPY (${select}) TO '${path('a.parquet')}' (${settings})`);
  return path('a.parquet');
}

test('unsigned integers that begin above 2^31 are read from their differences', async () => {
  const source = await written('SELECT (3232235520 + i)::UINTEGER AS v FROM range(3) t(i)');
  expect((await rowsOf(source)).flat()).toEqual([3232235520, 3232235521, 3232235522]);
});

test.each([{}, { memoryLimit: '64KB' }, { threads: 2, partitions: 4 }])(
  'nested timestamps a microsecond apart stay distinct with %j',
  async (options) => {
    const inner = "SELECT TIMESTAMP '2024-01-01' + to_microseconds(i % 2000) AS v FROM range(4000) t(i)";
    const select = `SELECT v, {'v': v} AS s, [v] AS l, MAP {v: 1} AS m, v::VARIANT AS x FROM (${inner})`;
    const t = file(await written(select, 'ROW_GROUP_SIZE 2048'));
    for (const key of ['s', 's.v', 'l', 'm', 'x', 'CAST(s AS TEXT)', 'LIST_VALUE(v)']) {
      const sql = `SELECT COUNT(*) AS n FROM (SELECT ${key} FROM t GROUP BY 1)`;
      expect(await query(sql, { t }, options), key).toEqual([{ n: 2000 }]);
    }
    const sql = 'SELECT COUNT(*) AS n FROM (SELECT v, ARRAY_AGG(s) AS both FROM t GROUP BY v) WHERE both[2].v = v';
    expect(await query(sql, { t }, options)).toEqual([{ n: 2000 }]);
  },
);

test.each(['INT32', 'INT64'])('the statistics of a DECIMAL in %s with only a logical type are scaled', async (type) => {
  const column = {
    name: 'p',
    type,
    repetition_type: 'REQUIRED',
    logical_type: { type: 'DECIMAL', scale: 2, precision: 9 },
  };
  const content = parquetWriteBuffer({
    schema: [{ name: 'root', num_children: 1 }, column],
    columnData: [{ name: 'p', data: [150, 250].map(type === 'INT64' ? BigInt : Number) }],
  });
  const source = save('logical.parquet', new Uint8Array(content));
  expect((await rowsOf(source, 'SELECT CAST(p AS DOUBLE) FROM t WHERE p < 10')).flat()).toEqual([1.5, 2.5]);
});
