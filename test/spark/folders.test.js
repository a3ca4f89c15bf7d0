import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { sparkEnv } from '../../scripts/spark-server.js';
import { ask, rowsOf, scratch } from '../formats/scratch.js';

const { path } = scratch();

test('the folders that Spark wrote give back its rows, with NULL and escaped values', async () => {
  const rows = [
    [1, 2023, 'a/b=c% d+e#', '2024-03-04 05:06:07'],
    [2, 2024, 'São Paulo', null],
    [3, 2024, null, null],
    [4, null, 'NULL', null],
  ];
  const env = { ...sparkEnv, LC_ALL: 'C.UTF-8' };
  execFileSync('python3', ['test/spark/folder-writer.py', path('')], {
    env,
    input: JSON.stringify(rows),
    stdio: 'pipe',
  });
  for (const format of ['parquet', 'csv']) {
    const sql = 'SELECT v, year, city, CAST("at" AS TEXT) FROM t ORDER BY v';
    expect(await ask(path(format), sql)).toMatchObject({ rows, warnings: [] });
    expect(await rowsOf(path(format), 'SELECT v FROM t WHERE year = 2024 AND city IS NULL')).toEqual([[3]]);
  }
});
