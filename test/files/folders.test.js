import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { file, load, query } from 'bykey';
import { beforeAll, expect, test } from 'vitest';
import { ask, failure, rowsOf, scratch } from '../formats/scratch.js';

const { path } = scratch();

function folder(name, files) {
  for (const [route, content] of Object.entries(files)) {
    mkdirSync(dirname(path(`${name}/${route}`)), { recursive: true });
    writeFileSync(path(`${name}/${route}`), content);
  }
  return path(name);
}

const ROWS = [
  [1, 2023, 'a/b=c%', new Date('2024-03-04')],
  [2, 2024, 'São Paulo', new Date('2024-03-05')],
  [3, 2024, null, null],
  [4, null, 'NULL', null],
];

beforeAll(async () => {
  const duckdb = await (await DuckDBInstance.create()).connect();
  const rows =
    "(1, 2023, 'a/b=c%', DATE '2024-03-04'), (2, 2024, 'São Paulo', DATE '2024-03-05'), (3, 2024, NULL, NULL), (4, NULL, 'NULL', NULL)";
  for (const [name, options] of [
    ['parquet', 'FORMAT parquet'],
    ['csv', 'FORMAT csv, WRITE_PARTITION_COLUMNS'],
  ]) {
    await duckdb.run(
      `COPY (FROM (VALUES ${rows}) t(v, year, city, day)) TO '${path(name)}' (${options}, PARTITION_BY (year, city, day))`,
    );
  }
  folder('parquet', { _SUCCESS: '', '.part.crc': 'x', 'README.md': '# About', '_temporary/0/part': 'x' });
});

test.each(['parquet', 'csv'])("the folders that DuckDB wrote as %s give back DuckDB's rows", async (name) => {
  const types = { v: 'number', year: 'number', city: 'text', day: 'date' };
  expect(await ask(path(name), 'SELECT * FROM t ORDER BY v')).toEqual({ rows: ROWS, types, warnings: [] });
  expect((await load(file(path(name)))).rowCount).toBe(4);
});

test('a glob keeps its columns, unless hive is set', async () => {
  const all = 'SELECT * FROM t ORDER BY v';
  expect(await rowsOf(path('parquet/**/*.parquet'), all)).toEqual([[1], [2], [3], [4]]);
  expect(await rowsOf(path('parquet/**/*.parquet'), all, { hive: true })).toEqual(ROWS);
  expect(await rowsOf(path('parquet'), all, { hive: false })).toEqual([[1], [2], [3], [4]]);
  expect(await rowsOf(path('parquet/year=2023'), all)).toEqual([[1, 'a/b=c%', ROWS[0][3]]]);
});

test.each([
  ['SELECT SUM(v) FROM t WHERE y = 2', 20],
  ['SELECT SUM(v) FROM t WHERE y IN (2, 3) AND v > 20', 30],
  ['SELECT SUM(v) FROM t WHERE y % 2 = 0 AND y < 4 OR y IS NULL', 70],
  ['SELECT SUM(v) FROM t WHERE y = 9', null],
  ['SELECT v FROM t WHERE y = 3 LIMIT 1', 30],
  ['WITH u AS (SELECT * FROM t) SELECT SUM(v) FROM u WHERE y BETWEEN 2 AND 3', 50],
  ['SELECT a.v + b.v FROM t a, t b WHERE a.y = 2 AND b.y = 3', 50],
  ['SELECT SUM(late) FROM t WHERE y = 3', 7],
  ['SELECT COUNT(late) FROM t WHERE y = 2', 0],
])('files that a filter rules out are not read: %s', async (sql, answer) => {
  const table = folder('some-broken', {
    'y=1/a.parquet': 'broken',
    'y=2/a.csv': 'v\n20\n',
    'y=3/a.csv': 'v,late\n30,7\n',
    'y=4/a.parquet': 'broken',
    'y=__HIVE_DEFAULT_PARTITION__/a.csv': 'v\n50\n',
  });
  expect(await rowsOf(table, sql)).toEqual([[answer]]);
  expect(await failure(table, 'SELECT SUM(v) FROM t WHERE y = 2 OR v = 1')).toMatch(/y=1.a.parquet/);
});

test('a type is settled by all the files that are read', async () => {
  const table = folder('widening', { 'm=01/a.csv': 'v\n1\n', 'm=02/a.csv': `v\n${'2\n'.repeat(50_000)}x\n` });
  expect(await rowsOf(table, 'SELECT m, MAX(v) FROM t GROUP BY m ORDER BY m')).toEqual([
    ['01', '1'],
    ['02', 'x'],
  ]);
  expect(await rowsOf(table, 'SELECT m, v FROM t WHERE m = 1', { types: { m: 'number' } })).toEqual([[1, 1]]);
  expect(await rowsOf(table, 'DESCRIBE t')).toMatchObject([
    ['v', 'text', expect.stringContaining('2 files')],
    ['m', 'text', null],
  ]);
});

test('what the sampled file lacks rules out no other file', async () => {
  for (const first of ['v,w\n1,\n', '']) {
    const table = folder(`sparse${first.length}`, {
      'y=1/a.csv': first,
      'y=2/a.csv': 'v,w\n2,5\n',
      'y=3/a.csv': 'v,w\n4,0\n',
    });
    expect(await rowsOf(table, 'SELECT SUM(v) FROM t WHERE w > 1')).toEqual([[2]]);
    expect(await rowsOf(table, 'SELECT SUM(v) FROM t WHERE y = 3 OR w + 1 > 2')).toEqual([[6]]);
    expect(await rowsOf(table, 'PIVOT (SELECT w, v FROM t WHERE y > 1) ON w USING SUM(v)')).toEqual([[4, 2]]);
  }
});

test('a random condition is asked of each row, not of each file', async () => {
  const files = Object.fromEntries(Array.from({ length: 30 }, (_, y) => [`y=${y}/a.csv`, `v\n${'1\n'.repeat(60)}`]));
  expect(await rowsOf(folder('random', files), 'SELECT COUNT(DISTINCT y) FROM t WHERE RANDOM() < 0.5')).toEqual([[30]]);
});

test('a folder that is no plain table is refused', async () => {
  expect(await failure(folder('empty', { _SUCCESS: '' }))).toMatch(/holds no data files/);
  expect(await failure(folder('delta', { '_delta_log/0.json': '{}', 'a.csv': 'v\n1\n' }))).toMatch(
    /Delta or Hudi table/,
  );
});

test('a link is followed once, and never out of the folder that SQL may read', async () => {
  const root = folder('links', { 't/a.csv': 'v\n1\n' });
  symlinkSync(path('links/t'), path('links/t/again'));
  expect(await query("SELECT * FROM 't'", {}, { files: root })).toEqual([{ v: 1 }]);
  symlinkSync(path('csv'), path('links/t/out'));
  await expect(query("SELECT * FROM 't'", {}, { files: root })).rejects.toThrow(/leads outside/);
});
