import { execFileSync } from 'node:child_process';
import { createWriteStream, readdirSync, readFileSync } from 'node:fs';
import { Writable } from 'node:stream';
import { DuckDBInstance } from '@duckdb/node-api';
import { file, query, write } from 'bykey';
import { beforeAll, describe, expect, test } from 'vitest';
import { python } from '../../scripts/python.js';
import { bykey, CLI, folderWith } from '../cli/command.js';
import { scratch } from './scratch.js';

const { path, save } = scratch();

/** A row of every type, and a row of NULLs. DuckDB reads the same text. */
const COLUMNS = {
  n: 'CAST(0.1 AS DOUBLE)',
  big: "CAST('-9223372036854775808' AS BIGINT)",
  money: "CAST('-12.30' AS DECIMAL(10, 2))",
  wide: "CAST('-12345678901234567890.12345' AS DECIMAL(30, 5))",
  flag: 'TRUE',
  code: "'007'",
  formula: "'=1+1 <é😀> & _x0041_'",
  born: "DATE '1969-12-31'",
  seen: "TIMESTAMP '2024-03-04 05:06:07.125'",
  clock: "CAST('13:14:15' AS TIME)",
  span: "INTERVAL '1 month 2 days 3 seconds'",
  doc: `CAST('{"a":[1,9007199254740993]}' AS JSON)`,
};
const EVERY = `SELECT ${Object.entries(COLUMNS).map(([name, sql]) => `CASE WHEN i = 1 THEN ${sql} END AS ${name}`)}, i
  FROM (VALUES (1), (2)) AS v(i) ORDER BY i`;
const many = (length) => ({ t: { v: Float64Array.from({ length }, (_, i) => i) } });
const asText = (rows, from) =>
  query(
    `SELECT ${rows.columns.map(({ name }) => `CAST(${name} AS TEXT) AS ${name}`)} FROM ${from}`,
    {},
    { files: true },
  );

let read;
beforeAll(async () => {
  for (const name of ['every.parquet', 'every.arrow', 'every.arrows', 'every.xlsx'])
    await write(EVERY, {}, path(name), { onWarning() {} });
  for (const name of ['many.parquet', 'many.arrow'])
    await write("SELECT v, 'k' || v % 7 AS k FROM t", many(130_000), path(name));
  for (const name of ['zoned.parquet', 'zoned.arrow', 'zoned.xlsx']) {
    await write("SELECT TIMESTAMP '2024-07-01 12:00:00' AS t", {}, path(name), { timeZone: 'Europe/Berlin' });
  }
  const program = `
import json, os, sys, openpyxl, pyarrow as pa, pyarrow.parquet as pq, pyarrow.compute as pc
os.chdir(sys.argv[1])
def table(name):
    found = pq.read_table(name) if name.endswith("parquet") else (pa.ipc.open_stream if name.endswith("s") else pa.ipc.open_file)(name).read_all()
    found.validate(full=True)
    return found
def shown(name):
    if name.endswith("xlsx"):
        return [[f"{cell.data_type} {cell.value}" for cell in row] for row in openpyxl.load_workbook(name).active]
    found = table(name)
    if name.startswith("many"):
        return [found.column("v").num_chunks > 1, pc.sum(found.column("v")).as_py(), found.column("k")[-1].as_py()]
    return {field.name: f"{field.type} {found.column(field.name)[0].as_py()}" for field in found.schema}
print(json.dumps({name: shown(name) for name in os.listdir()}))`;
  read = JSON.parse(python(program, path('')));
}, 120_000);

describe('other programs read our files', () => {
  const ARROW = {
    n: 'double 0.1',
    big: 'int64 -9223372036854775808',
    money: 'decimal128(10, 2) -12.30',
    wide: 'decimal128(30, 5) -12345678901234567890.12345',
    flag: 'bool True',
    code: 'string 007',
    formula: 'string =1+1 <é😀> & _x0041_',
    born: 'date32[day] 1969-12-31',
    seen: 'timestamp[us] 2024-03-04 05:06:07.125000',
    clock: 'time64[us] 13:14:15',
    doc: 'extension<arrow.json> {"a":[1,9007199254740993]}',
  };

  test('pyarrow finds each type', () => {
    const span = 'month_day_nano_interval MonthDayNano(months=1, days=2, nanoseconds=3000000000)';
    expect(read['every.arrow']).toMatchObject({ ...ARROW, span });
    expect(read['every.arrows']).toEqual(read['every.arrow']);
    expect(read['every.parquet']).toMatchObject(ARROW);
  });

  test('a long result is written in parts', () => {
    expect(read['many.arrow']).toEqual([true, (130_000 * 129_999) / 2, 'k2']);
    expect(read['many.parquet']).toEqual(read['many.arrow']);
  });

  test('DuckDB finds in Parquet just what it computes itself', async () => {
    const duckdb = await (await DuckDBInstance.create()).connect();
    const answer = async (sql) => (await duckdb.runAndReadAll(sql)).getRowsJson();
    const ours = `SELECT * REPLACE (CAST(i AS INTEGER) AS i) FROM '${path('every.parquet')}'`;
    expect(await answer(ours)).toEqual(await answer(EVERY));
    expect(await answer(`DESCRIBE ${ours}`)).toEqual(await answer(`DESCRIBE ${EVERY}`));
    expect(await answer(`SELECT COUNT(*) FROM (${ours}) WHERE wide < 0 AND money = -12.3 AND code = '007'`)).toEqual([
      ['1'],
    ]);
  });

  test('in a workbook text stays text, as does a number that it would round', () => {
    expect(read['every.xlsx'][1]).toEqual([
      'n 0.1',
      's -9223372036854775808',
      'n -12.3',
      's -12345678901234567890.12345',
      'b True',
      's 007',
      expect.stringMatching(/^s =1\+1 <é😀> & (_x005F)?_x0041_$/),
      'd 1969-12-31 00:00:00',
      'd 2024-03-04 05:06:07.125000',
      'd 13:14:15',
      's 1 mon 2 days 00:00:03',
      's {"a":[1,9007199254740993]}',
      'n 1',
    ]);
  });

  test('with a time zone, a timestamp is an instant, and a workbook shows the local clock', async () => {
    expect(read['zoned.arrow'].t).toBe('timestamp[us, tz=Europe/Berlin] 2024-07-01 12:00:00+02:00');
    expect(read['zoned.parquet'].t).toBe('timestamp[us, tz=UTC] 2024-07-01 10:00:00+00:00');
    expect(read['zoned.xlsx'][1]).toEqual(['d 2024-07-01 12:00:00']);
    const back = (name) => query('SELECT seen FROM t LIMIT 1', { t: file(path(name)) }, { timeZone: 'Asia/Tokyo' });
    for (const name of ['every.arrow', 'every.parquet', 'every.xlsx'])
      expect(await back(name)).toEqual([{ seen: new Date('2024-03-03T20:06:07.125Z') }]);
  });
});

test.each(['parquet', 'arrow', 'arrows'])('%s is read back with its types and every digit', async (extension) => {
  // Parquet's TIME and INTERVAL are read as text and json unless their types are asked for.
  const casts = 'CAST(clock AS TIME) AS clock, CAST(span AS INTERVAL) AS span';
  const sql = `SELECT * ${extension === 'parquet' ? `REPLACE (${casts})` : ''} FROM '${path(`every.${extension}`)}'`;
  const [original, back] = [await query(EVERY), await query(sql, {}, { files: true })];
  expect([back, back.columns]).toEqual([original, original.columns]);
  expect(await asText(back, `(${sql})`)).toEqual(await asText(back, `(${EVERY})`));
});

test.each([
  ['a.parquet', "SELECT CAST('9223372036854775807' AS BIGINT) * 2 AS n", /column "n" does not fit in 64 bits/],
  ['a.parquet', "SELECT INTERVAL '-1 second' AS i", /Parquet cannot hold the interval/],
  ['a.xlsx', "SELECT REPEAT('a', 32768) AS a", /more than 32,767 characters in column "a"/],
  ['a.xlsx', 'SELECT NULL AS a FROM t', /more than 1,048,575 rows/],
  ['a.csv', "SELECT CAST(CASE WHEN v < 900000 THEN '1' ELSE 'x' END AS INTEGER) FROM t", /"x"/],
])('%s is left as it was by: %s', { timeout: 30_000 }, async (name, sql, message) => {
  const folder = folderWith({ [name]: 'old' });
  await expect(write(sql, many(1_048_576), `${folder}/${name}`)).rejects.toThrow(message);
  expect([readdirSync(folder), readFileSync(`${folder}/${name}`, 'utf8')]).toEqual([[name], 'old']);
});

describe('write', () => {
  const SQL = "SELECT '=a' AS k, 1.5 AS v";

  test.each(['csv', 'tsv', 'json', 'jsonl', 'markdown', 'parquet', 'arrow', 'arrows', 'xlsx'])(
    'gives the bytes that the command gives as %s',
    async (format) => {
      const chunks = [];
      const stream = new WritableStream({ write: (chunk) => void chunks.push(chunk) });
      const written = await write(SQL, {}, stream, { format, onWarning() {} });
      expect(written).toMatchObject({ rowCount: 1, columns: [{ name: 'k' }, { name: 'v' }] });
      expect(Buffer.concat(chunks)).toEqual(
        execFileSync(process.execPath, [CLI, SQL, '--format', format], { stdio: 'pipe' }),
      );
    },
  );

  test("takes the format from a stream's path, and ends the stream", async () => {
    const stream = createWriteStream(path('a.jsonl'));
    await write(SQL, {}, stream);
    expect([stream.writableFinished, readFileSync(path('a.jsonl'), 'utf8')]).toEqual([true, '{"k":"=a","v":1.5}\n']);
  });

  test('goes no faster than the stream, and an abort breaks that off', async () => {
    let pulled = 0;
    const endless = (function* () {
      for (;;) yield { v: pulled++ };
    })();
    const stream = new Writable({ write() {} });
    const signal = AbortSignal.timeout(500);
    await expect(write('SELECT v FROM t', { t: endless }, stream, { format: 'arrows', signal })).rejects.toThrow(
      /timeout/,
    );
    expect([stream.destroyed, pulled < 700_000]).toEqual([true, true]);
  });

  test('says what is wrong with its arguments, or with the stream', async () => {
    const full = new Writable({ write: (_, __, done) => done(new Error('it is full')) });
    await expect(write(SQL, {}, full, { escapeFormulas: false })).rejects.toThrow(
      'Cannot write to the stream: it is full',
    );
    await expect(write(SQL, {}, path('a.csv'), { format: 'table' })).rejects.toThrow(/format must be one of/);
    await expect(write(SQL, {}, path('a.csv.gz'))).rejects.toThrow(/Cannot write .gz files/);
    await expect(write(SQL, {}, path('no/a.csv'))).rejects.toThrow(/Cannot write ".*a.csv": no such file/);
    await expect(write(SQL, {})).rejects.toThrow(/must be a path or a writable stream/);
  });
});

test('the command puts one result in a binary file', async () => {
  const [first, second] = [path('one.parquet'), path('two.xlsx')];
  await bykey([], { input: `.output ${first}\nSELECT 1 AS a;\n.output ${second}\nSELECT 2 AS a;\n` });
  expect(await query('SELECT * FROM t', { t: file([first, second]) })).toEqual([{ a: 1 }, { a: 2 }]);
  const { status, stderr } = await bykey(['-o', save('twice.arrow', 'old'), 'SELECT 1; SELECT 2']);
  expect([status, stderr, readFileSync(path('twice.arrow'), 'utf8')]).toEqual([
    1,
    expect.stringContaining('holds one result'),
    'old',
  ]);
});
