import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { file, query } from 'bykey';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../library/support.js';
import { connect, expectSame } from './engine.js';

const engine = connect();
const folder = scratchFolder();
const at = (name) => join(folder.path, name);
/** A path with a scheme is left to the cluster, as one on S3 or HDFS is. */
const remote = (name) => `file://${at(name)}`;
const onSpark = (sql, source) => query(sql, { t: file(source) }, { engine });

describe('a path names the same files as it does embedded', () => {
  const SUM = 'SELECT SUM(v) AS s FROM t';
  mkdirSync(at('tree/a/b'), { recursive: true });
  mkdirSync(at('hidden'));
  const names = ['tree/x', 'tree/a/x', 'tree/a/b/x', 'report [1]', 'report 1', 'hidden/_x', 'hidden/.x', 'hidden/x'];
  for (const [i, name] of names.entries()) folder.write(`${name}.csv`, `v\n${10 ** i}\n`);

  test.each([
    ['tree/**/*.csv', 111],
    ['report [1].csv', 1000],
    ['report [0-9].csv', 10_000],
  ])('%s', async (name, s) => {
    expect(await expectSame(SUM, { t: file(at(name)) }, { engine })).toEqual([{ s }]);
    expect(await onSpark(SUM, remote(name))).toEqual([{ s }]);
  });

  test('a folder has the files of its folders, and the columns of its partitions', async () => {
    for (const year of [2023, 2024]) {
      mkdirSync(at(`years/year=${year}`), { recursive: true });
      folder.write(`years/year=${year}/x.csv`, `v\n${year % 10}\n`);
    }
    await expectSame('SELECT year, v FROM t', { t: file(at('years')) }, { engine });
    expect(await onSpark(SUM, at('tree'))).toEqual([{ s: 111 }]);
  });

  test('a file that is listed twice is read twice', async () => {
    expect(await onSpark(SUM, [at('tree/x.csv'), at('tree/*.csv')])).toEqual([{ s: 2 }]);
  });

  test.each(['hidden/*.csv', 'hidden/_x.csv', 'hidden/.x.csv'])(
    '%s is refused, as Spark would skip a file',
    async (name) => {
      await expect(onSpark(SUM, at(name))).rejects.toMatchObject({
        code: 'unsupported',
        message: expect.stringMatching(/[_.]x\.csv/),
      });
    },
  );
});

describe('Parquet', async () => {
  const duckdb = await (await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' })).connect();
  const READABLE = `i, i::TINYINT AS tiny, (4294967295 - i)::UINTEGER AS u, i::UBIGINT AS ub, i::UTINYINT AS ut, 1.5::FLOAT AS f,
    -1.25::DECIMAL(5, 2) AS d, 'é' AS "a \`b", true AS ok, DATE '2024-02-29' AS day, [i, NULL] AS l, MAP {'k': i} AS m,
    {'at': TIMESTAMP '2024-01-01' + to_microseconds(i)} AS s`;
  const UNREADABLE = `'2024-01-01'::TIMESTAMP_NS AS ns, TIME '01:02:03' AS clock, uuid() AS id, [uuid()] AS ids`;
  await duckdb.run(`COPY (SELECT ${UNREADABLE}, ${READABLE} FROM range(3) t(i)) TO '${at('types.parquet')}'`);

  test('a column that Spark cannot read matters only if it is used', async () => {
    const t = file(at('types.parquet'));
    await expectSame('SELECT * EXCLUDE (ns, clock, id, ids) FROM t', { t }, { engine });
    expect(await onSpark('SELECT SUM(i) AS s FROM t', remote('types.parquet'))).toEqual([{ s: 3 }]);
    await expect(onSpark('SELECT MAX(ns) FROM t', at('types.parquet'))).rejects.toMatchObject({
      code: 'unsupported',
      message: expect.stringContaining('"ns"'),
    });
  });

  test('nested timestamps keep their microseconds', async () => {
    const sql = 'SELECT COUNT(DISTINCT s) AS n FROM t';
    expect(await onSpark(sql, at('types.parquet'))).toEqual([{ n: 3 }]);
  });
});
