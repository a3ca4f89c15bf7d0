import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { parquetMetadata } from 'hyparquet';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { describeWith } from '../support/shared.js';
import { ask, failure, rowsOf, scratch } from './scratch.js';

const { path, save } = scratch();
const duckdb = await (
  await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' })
).connect();

async function written(select, settings = '') {
  await duckdb.run(`COPY (${select}) TO '${path('a.parquet')}' (FORMAT parquet, ${settings || 'COMPRESSION snappy'})`);
  return path('a.parquet');
}

/** A value of DuckDB's as we give it. `ours` tells a map from a list, and binary that is not text. */
function like(ours, theirs) {
  if (typeof theirs === 'bigint') return Number.isSafeInteger(Number(theirs)) ? Number(theirs) : theirs;
  if (theirs instanceof Uint8Array) {
    const escaped = Buffer.from(
      ours.replace(/\\x(..)/g, (_, hex) => String.fromCharCode(`0x${hex}`)),
      'latin1',
    );
    return escaped.equals(theirs) ? ours : Buffer.from(theirs).toString();
  }
  if (typeof theirs !== 'object' || theirs === null || theirs instanceof Date) return theirs === 0 ? 0 : theirs;
  if (Array.isArray(ours)) return theirs.map((item, i) => like(ours[i], item));
  const entries = Array.isArray(theirs) ? theirs.map(({ key, value }) => [key, value]) : Object.entries(theirs);
  return Object.fromEntries(entries.map(([key, value]) => [key, like(ours?.[key], value)]));
}

async function expectAsDuckDb(source, sql = 'SELECT * FROM t', options = { partitions: 1 }) {
  const ours = await rowsOf(source, sql, options);
  const theirs = await duckdb.runAndReadAll(sql.replace('FROM t', `FROM '${source}'`));
  expect(ours, sql).toEqual(like(ours, theirs.getRowsJS()));
}

describe('types', () => {
  test.each([
    ['true', 'boolean', true],
    ['(-128)::TINYINT', 'number', -128],
    ['4294967295::UINTEGER', 'number', 4294967295],
    ['-9007199254740991', 'number', -9007199254740991],
    ['-9007199254740993', 'bigint', -9007199254740993n],
    ['18446744073709551615::UBIGINT', 'bigint', 18446744073709551615n],
    ['1.5::FLOAT', 'number', 1.5],
    ['-0.3::DECIMAL(4, 1)', 'number', -0.3],
    ['-1.15::DECIMAL(30, 2)', 'number', -1.15],
    ["'1234567890123456789.12345'::DECIMAL(38, 5)", 'number', Number('1234567890123456789.12345')],
    ["'-123456789012345678901'::DECIMAL(38, 0)", 'bigint', -123456789012345678901n],
    ['-7::DECIMAL(38, 0)', 'number', -7],
    ["DATE '1969-12-31'", 'date', new Date('1969-12-31')],
    ["TIMESTAMP_MS '0001-01-01 00:00:00.001'", 'timestamp', new Date('0001-01-01T00:00:00.001Z')],
    ["TIMESTAMP '9999-12-31 23:59:59.999999'", 'timestamp', new Date('9999-12-31T23:59:59.999Z')],
    ["TIME '04:05:06.5'", 'text', '04:05:06.5'],
    ["'00112233-4455-6677-8899-aabbccddeeff'::UUID", 'text', '00112233-4455-6677-8899-aabbccddeeff'],
    ["'a\\xFF'::BLOB", 'text', 'a\\xFF'],
    ["'b'::ENUM('a', 'b')", 'text', 'b'],
    ["INTERVAL '1 month 2 days 3 seconds'", 'json', { months: 1, days: 2, milliseconds: 3000 }],
    [`'{"n":12345678901234567890}'::JSON`, 'json', { n: 12345678901234567890n }],
    ['[[1, NULL], [], NULL, [9007199254740993]]', 'json', [[1, null], [], null, [9007199254740993n]]],
    [
      "{a: {b: true, c: NULL::INT}, d: DATE '2024-01-02'}",
      'json',
      { a: { b: true, c: null }, d: new Date('2024-01-02') },
    ],
    ["MAP {'__proto__': [1], 'k': NULL}", 'json', JSON.parse('{"__proto__":[1],"k":null}')],
    ["{a: 1, b: ['x']}::VARIANT", 'json', { a: 1, b: ['x'] }],
  ])('%s is %s', async (literal, type, value) => {
    const { rows, types } = await ask(await written(`SELECT IF(i = 1, NULL, ${literal}) AS v FROM range(3) r(i)`));
    expect([types.v, rows.flat()]).toEqual([type, [value, null, value]]);
  });

  test.each([
    ["TIMESTAMP '2024-01-02 03:04:05.123456'", '2024-01-02 03:04:05.123456'],
    ["TIMESTAMP_NS '2024-01-02 03:04:05.123456789'", '2024-01-02 03:04:05.123456'],
    ["TIMESTAMP_NS '1969-12-31 23:59:59.999999001'", '1969-12-31 23:59:59.999999'],
  ])('%s keeps its microseconds', async (literal, text) => {
    expect(await rowsOf(await written(`SELECT ${literal} AS v`), 'SELECT CAST(v AS TEXT) FROM t')).toEqual([[text]]);
  });

  test('a late long integer is found without statistics', async () => {
    const columnData = [{ name: 'v', type: 'INT64', data: [1n, 2n, null, 2n ** 53n + 1n] }];
    const source = save(
      'a.parquet',
      new Uint8Array(parquetWriteBuffer({ columnData, statistics: false, rowGroupSize: 2 })),
    );
    expect(await rowsOf(source, 'SELECT SUM(v) FROM t', { partitions: 2 })).toEqual([[2n ** 53n + 4n]]);
    expect((await ask(source, 'SELECT v FROM t WHERE v < 2')).types).toEqual({ v: 'bigint' });
  });

  test('a file with no rows has its columns', async () => {
    expect(await ask(await written("SELECT 1 AS n, 'a' AS s LIMIT 0"))).toMatchObject({
      rows: [],
      types: { s: 'text' },
    });
  });
});

const MIXED = `SELECT i, 'k' || i % 7 AS few, IF(i % 5 = 0, NULL, 'é' || i) AS many, i / 8 AS x, i % 3 = 0 AS flag,
  IF(i % 11 = 0, NULL, [{n: j} FOR j IN range(i % 4)]) AS list FROM range(5000) r(i)`;

test.each([
  ...['uncompressed', 'snappy', 'gzip', 'zstd', 'brotli', 'lz4_raw'].map((codec) => `COMPRESSION ${codec}`),
  'PARQUET_VERSION v2',
])('%s', async (setting) => {
  const source = await written(MIXED, `${setting}, ROW_GROUP_SIZE 2048`);
  await expectAsDuckDb(source, 'SELECT * FROM t ORDER BY i', { partitions: 2 });
  expect(await rowsOf(new Blob([readFileSync(source)]), 'SELECT COUNT(many) FROM t')).toEqual([[4000]]);
});

describe('statistics', () => {
  test('no row that matches is skipped', async () => {
    const source = await written(
      `SELECT i, (i * 1000000)::UINTEGER AS u, (i / 10)::DECIMAL(9, 1) AS m, IF(i = 7, 'NaN', i::DOUBLE) AS x,
        IF(i < 2048, 'z', 'é') || repeat('é', 300) || i AS s, DATE '1969-01-01' + i::INT AS d, i >= 2048 AS b,
        TIMESTAMP '2024-01-01' + to_microseconds(i) AS ts, IF(i < 2048, NULL, i) AS n FROM range(4096) r(i)`,
      'ROW_GROUP_SIZE 2048',
    );
    const borders = {
      ...{ i: [2047, 2048], u: [2047e6, 2148e6], m: [204.7, 204.8], x: [2048, 5000], n: [2048], b: [true, false] },
      s: ["'zé'", `'${'é'.repeat(301)}2048'`],
      d: ["DATE '1974-08-10'", "DATE '1974-08-11'"],
      ts: ["TIMESTAMP '2024-01-01 00:00:00.002047'", "TIMESTAMP '2024-01-01 00:00:00.002048'"],
    };
    await duckdb.run(`CREATE OR REPLACE TABLE t AS FROM '${source}'`);
    for (const [column, values] of Object.entries(borders)) {
      for (const condition of values.flatMap((value) => ['=', '<', '<=', '>', '>='].map((is) => `${is} ${value}`))) {
        const sql = `SELECT COUNT(*)::INT FROM t WHERE ${column} ${condition}`;
        expect(await rowsOf(source, sql), sql).toEqual((await duckdb.runAndReadAll(sql)).getRows());
      }
    }
  });

  test('a value that belies them is damage', async () => {
    const bytes = readFileSync(
      await written('SELECT 16 * i + 4702111234474 AS v FROM range(3) r(i)', 'COMPRESSION uncompressed'),
    );
    bytes[bytes.indexOf(Buffer.from(BigInt64Array.of(4702111234490n).buffer)) + 7] = 0x7f;
    expect(await failure(save('b.parquet', bytes))).toMatch(/^input: .*column "v".*statistics/);
  });

  test('groups and columns that are not needed are not read', async () => {
    const bytes = readFileSync(await written(MIXED, 'ROW_GROUP_SIZE 2048'));
    const { data_page_offset } = parquetMetadata(new Uint8Array(bytes)).row_groups[0].columns[3].meta_data;
    const source = save('b.parquet', bytes.fill(0xff, Number(data_page_offset), Number(data_page_offset) + 20));
    expect(await rowsOf(source, 'SELECT MAX(i) FROM t')).toEqual([[4999]]);
    expect(await rowsOf(source, 'SELECT MIN(x) FROM t WHERE i > 2047')).toEqual([[256]]);
    expect(await failure(source, 'SELECT MIN(x) FROM t')).toMatch(/^input: .*b\.parquet.*column "x" of row group 1/);
  });
});

test('a file that is empty, cut off or of another format is an error', async () => {
  const bytes = readFileSync(await written(MIXED));
  const hollow = Buffer.concat([bytes.subarray(0, 100), bytes.subarray(-2000)]);
  for (const content of ['', 'PAR1', 'a,b\n1,2\n3,4\n5,6\n', bytes.subarray(0, -1), bytes.subarray(0, 5000), hollow]) {
    expect(await failure(save('b.parquet', content), 'SELECT COUNT(*) FROM t')).toMatch(/^input: .*b\.parquet/);
  }
});

const PUBLIC = '../shared/data/parquet';

describeWith(PUBLIC, 'files from parquet-testing', () => {
  const read = (name, sql) => rowsOf(`${PUBLIC}/${name}.parquet`, sql, { partitions: 1 });
  const smallLz4 = async (name) => expect(await read(name)).toEqual(await read('lz4_raw_compressed'));
  /** Those that DuckDB cannot read have twins. */
  const OTHERWISE = {
    hadoop_lz4_compressed: smallLz4,
    non_hadoop_lz4_compressed: smallLz4,
    hadoop_lz4_compressed_larger: async (name) =>
      expect(await read(name)).toEqual(await read('lz4_raw_compressed_larger')),
    'byte_stream_split_extended.gzip': async (name) => {
      const rows = await read(name);
      const half = (parity) => rows.map((row) => row.filter((_, i) => i % 2 === parity));
      expect([rows.length, half(1)]).toEqual([200, half(0)]);
    },
    map_no_value: async (name) => {
      const map = { 1: null, 2: null, 3: null };
      expect((await read(name))[0]).toEqual([map, map, [1, 2, 3]]);
    },
    int96_from_spark: async (name) => {
      expect((await read(name, 'SELECT CAST(a AS TEXT) FROM t')).flat()).toEqual([
        ...['2024-01-01 20:34:56.123456', '2024-01-01 01:00:00', '9999-12-31 03:00:00', '2024-12-30 23:00:00'],
        ...[null, '290000-12-30 23:00:00'],
      ]);
    },
  };

  const files = existsSync(PUBLIC) ? readdirSync(PUBLIC) : [];
  test.each(files.flatMap((name) => /(.*)\.parquet$/.exec(name)?.[1] ?? []))('%s', async (name) => {
    await (OTHERWISE[name]?.(name) ?? expectAsDuckDb(`${PUBLIC}/${name}.parquet`));
  });

  test.each(files.flatMap((name) => /(.*)_expect\.csv$/.exec(name)?.[1] ?? []))(
    '%s has the expected cells',
    async (name) => {
      const expected = await duckdb.runAndReadAll(`FROM read_csv('${PUBLIC}/${name}_expect.csv', all_varchar = true)`);
      expect((await read(name)).map((row) => row.map((cell) => cell?.toString() ?? null))).toEqual(expected.getRows());
    },
  );

  test('a changed byte fails the checksum of its page', async () => {
    const bytes = readFileSync(`${PUBLIC}/datapage_v1-uncompressed-checksum.parquet`);
    bytes[1000] ^= 1;
    expect(await failure(save('b.parquet', bytes))).toMatch(/^input: .*checksum/);
  });
});

test('repeated text and bytes keep their groups in pages that have no dictionary', async () => {
  const source = await written(
    String.raw`SELECT 'é' || i % 1000 AS s, ('a' || repeat('\xFF', i // 10000))::BLOB AS b FROM range(30000) AS r(i)`,
    'DICTIONARY_SIZE_LIMIT 0',
  );
  const counts = (key) => rowsOf(source, `SELECT ${key}, COUNT(*) FROM t GROUP BY 1 ORDER BY LENGTH(${key}), 1`);
  expect(await counts('s')).toEqual(Array.from({ length: 1000 }, (_, i) => [`é${i}`, 30]));
  expect(await counts('b')).toEqual(['a', 'a\\xFF', 'a\\xFF\\xFF'].map((bytes) => [bytes, 10_000]));
});
