// Text that hardly repeats is held plain and partitioned first, and paths are scanned as columns. Both need many rows.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { explain, file, query } from 'bykey';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'bykey-'));
const path = (name) => join(folder, name);
afterAll(() => rmSync(folder, { recursive: true }));

const ODD = [null, '', 'é', 'a "b"', 'a\\b', ' padded ', 'x', 'a, b', 'two\nlines', '😀'];
const rows = Array.from({ length: 150_000 }, (_, i) => {
  const key = i % 500 === 499 ? ODD[((i % 5000) - 499) / 500] : `user-${(i * 7919) % 110_000}@example.com`;
  const at = new Date(Date.UTC(2023, 11, 25) + i * 61_001);
  return { key, g: i % 7, v: i % 11 === 0 ? null : i % 1000, at, req: { key, res: { v: i % 1000, ok: i % 3 === 0 } } };
});

beforeAll(async () => {
  const cell = (text) => (text === null ? '' : /^[\w@.-]+$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`);
  const lines = rows.map(({ key, g, v, at }) => `${g},${v ?? ''},${at.toISOString()},${cell(key)}\r\n`);
  writeFileSync(path('t.csv'), `g,v,at,key\r\n${lines.join('')}`);
  writeFileSync(path('t.jsonl'), rows.map((row) => `${JSON.stringify(row)}\n`).join(''));
  const duck = await (await DuckDBInstance.create()).connect();
  await duck.run(`COPY (FROM '${path('t.jsonl')}') TO '${path('t.parquet')}' (ROW_GROUP_SIZE 40000)`);
});

const summed = (inner) =>
  `SELECT COUNT(*) AS n, SUM(x) AS x, MIN(key) AS lo, MAX(key) AS hi, COUNT(key) AS keys FROM (${inner})`;
const QUERIES = [
  summed('SELECT key, SUM(v) * COUNT(*) AS x FROM t GROUP BY key'),
  summed('SELECT key, v AS x FROM t QUALIFY ROW_NUMBER() OVER (PARTITION BY key ORDER BY at DESC) = 1'),
  summed('SELECT key, DENSE_RANK() OVER (PARTITION BY g ORDER BY key) AS x FROM t'),
  'SELECT g, COUNT(DISTINCT key) AS n, SUM(v) AS s, AVG(v) AS a, MAX(at) AS at FROM t GROUP BY g ORDER BY g',
  "SELECT key, COUNT(*) AS n, LAST(at) AS at FROM t WHERE key IS NULL OR key NOT LIKE 'user%' GROUP BY key ORDER BY key",
  'SELECT g, ARG_MAX(key, at) AS key, MEDIAN(v) AS m, COUNT(DISTINCT UPPER(key)) AS n FROM t GROUP BY g ORDER BY g',
];

describe.each(QUERIES)('%s', (sql) => {
  let expected;
  beforeAll(async () => {
    expected = await query(sql, { t: rows });
  });
  test.for([
    ['t.csv', { threads: 2, partitions: 2 }],
    ['t.jsonl', { memoryLimit: '4MB' }],
    ['t.parquet', {}],
  ])('on %s', async ([name, options]) => {
    expect(await query(sql, { t: file(path(name)) }, options)).toEqual(expected);
  });
});

test('the groups are those of a Map', async () => {
  const [{ n }] = await query(QUERIES[0], { t: file(path('t.csv')) });
  expect(n).toBe(new Set(rows.map(({ key }) => key)).size);
});

test('without WebAssembly, the answers are the same', async () => {
  const script = `delete globalThis.WebAssembly; const { file, query } = await import('bykey');
    for (const name of process.argv.slice(2)) console.log(JSON.stringify(await query(process.argv[1], { t: file(name) })));`;
  const names = ['t.csv', 't.jsonl', 't.parquet'].map(path);
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script, QUERIES[4], ...names], {
    encoding: 'utf8',
  });
  expect(output).toBe(`${JSON.stringify(await query(QUERIES[4], { t: rows }))}\n`.repeat(3));
});

describe('a path is a column', () => {
  const sql = 'SELECT req.res.ok, COUNT(DISTINCT req.key) AS n, SUM(req.res.v) AS v FROM t GROUP BY 1 ORDER BY 1';
  test.for(['t.jsonl', 't.parquet'])('in %s', async (name) => {
    const t = file(path(name));
    expect(String(await explain(sql, { t }))).toContain('columns: req.');
    expect(await query(sql, { t })).toEqual(await query(sql, { t: rows }));
  });

  test.for([
    '{"kind":"b","e":{"x":"text"}}',
    '{"kind":"a","e":{"X":5}}',
    '{"kind":"a","e":{"x":1,"x":5}}',
    '{"kind":"a","e":{"x":1},"e":{"y":5}}',
    '{"kind":"a","e":null}',
    '{"kind":"a","e":[1]}',
    '{"kind":"a","e":{"y":1, "x" : 2.5}}',
    '{"kind":"a"}',
  ])('beside %s', async (line) => {
    const usual = '{"kind":"a","e":{"x":1,"y":2}}\n'.repeat(3000);
    const text = `${usual}${line}\n${usual}`;
    writeFileSync(path('odd.jsonl'), text);
    const total = "SELECT SUM(e.x) AS x FROM t WHERE kind = 'a'";
    const objects = text
      .trim()
      .split('\n')
      .map((row) => JSON.parse(row));
    expect(await query(total, { t: file(path('odd.jsonl')) })).toEqual(await query(total, { t: objects }));
  });
});

test('a SUM beside a DISTINCT aggregate keeps its compensation', async () => {
  const t = [1e16, 1, -1e16, 1].map((v, i) => ({ v, user: i < 2 ? 'a' : 'b' }));
  expect(await query('SELECT COUNT(DISTINCT user) AS n, SUM(v) AS s FROM t', { t })).toEqual([{ n: 2, s: 2 }]);
});
