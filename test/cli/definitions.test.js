import { expect, test } from 'vitest';
import { bykey, folderWith, THOUSAND } from './command.js';

const FILES = { 't.csv': 'k,v\na,1\nb,2\na,3\n', 'n.csv': THOUSAND };
const run = (script, ...flags) => bykey(['t.csv', ...flags, script], { cwd: folderWith(FILES) });

test('a table holds a result with its types, and _ is the last result', async () => {
  const { stdout, stderr } = await run(`
    CREATE TABLE "My sums" AS SELECT k, SUM(v) AS s, TIMESTAMP '2024-01-02 03:04:05.678901' AS at, '007' AS code FROM t GROUP BY k;
    CREATE TABLE IF NOT EXISTS "my sums" AS SELECT 1;
    CREATE OR REPLACE TEMP TABLE "my sums" AS SELECT * FROM "my sums" WHERE s > 2;
    DROP TABLE t; DROP VIEW IF EXISTS t;
    SELECT * FROM "my sums";
    SELECT s * 2 AS s FROM _;
    SELECT s FROM _ WHERE s < 0;
    SELECT COUNT(s) AS n FROM _`);
  expect(stderr).toBe('');
  expect(stdout).toBe('k,s,at,code\na,4,2024-01-02 03:04:05.678901,007\ns\n8\ns\nn\n0\n');
});

test('a view is read anew, may use views, and is not captured by the WITH of a query that uses it', async () => {
  const { stdout, stderr } = await run(`
    CREATE VIEW sums AS SELECT k, SUM(v) FROM t GROUP BY k -- unnamed
    ;
    CREATE VIEW best AS SELECT * FROM Sums ORDER BY 2 DESC LIMIT 1;
    WITH t AS (SELECT 'z' AS k, 0 AS v), sums AS (SELECT 1 AS one) SELECT * FROM best, sums;
    CREATE OR REPLACE TABLE t AS SELECT k, -v AS v FROM t;
    SELECT * FROM sums ORDER BY k DESC;
    DESCRIBE best`);
  expect(stderr).toBe('');
  expect(stdout).toBe('k,SUM(v),one\na,4,1\nk,SUM(v)\nb,-2\na,-4\nname,type,detail\nk,text,\nSUM(v),number,\n');
});

test.each([
  ['CREATE TABLE x AS\n  SELECT nope FROM t', /line 2, column 10:\n {4}SELECT nope FROM t\n {11}\^{4}\n/],
  ['CREATE VIEW x AS SELECT nope FROM t', /\n {2}CREATE VIEW x AS SELECT nope FROM t\n {26}\^{4}\n/],
  ['CREATE TABLE x (a INT)', /Expected AS\. Write CREATE TABLE name AS/],
  ['CREATE VIEW T AS SELECT 1', /exists already\. Use CREATE OR REPLACE VIEW/],
  ['CREATE VIEW v AS SELECT 1; CREATE OR REPLACE VIEW v AS SELECT * FROM v', /would use itself/],
  [
    'CREATE VIEW v AS SELECT k FROM t; DROP t; SELECT * FROM v',
    /In the view "v": There is no table "t".*\n {2}SELECT k FROM t\n {16}\^\n/s,
  ],
  ['SELECT 1; CREATE VIEW v AS SELECT * FROM _', /A view cannot use _/],
  ['DROP TABLE u', /There is no table or view "u"/],
  ['SELECT * FROM _', /none has run yet/],
  [".set memory-limit 1MB\nCREATE TABLE x AS SELECT * FROM 'n.csv' a, 'n.csv' b", /does not fit .* CREATE VIEW/],
  [
    ".set memory-limit 1MB\n.mode table\nSELECT * FROM 'n.csv' a, 'n.csv' b WHERE b.n < 99; SELECT * FROM _",
    /too large to keep/,
  ],
])('%s is refused', async (script, message) => {
  expect(await run(script)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});

test('files alone are summarized in a pipe', async () => {
  const cwd = folderWith(FILES);
  expect((await bykey(['t.csv'], { cwd })).stdout).toMatch(
    /^column_name,column_type,min,max,.*\nk,text,a,b,2,.*\nv,number,1,3,3,2,/,
  );
  const { stdout } = await bykey(['t.csv', 'n.csv', '--format', 'table'], { cwd });
  expect(stdout).toMatch(/│ t +│ v .*\n│ n +│ n .*│ 499\.5 +│ 288\.82 +│/);
});

test('keys get no thousands separators, whatever they are called, and measures do', async () => {
  const { stdout } = await run(
    `SELECT v * 10000 AS bucket, MAX(order_id) AS latest, SUM(order_id) AS id, YEAR(MIN(day)) AS since
     FROM (SELECT v, v + 50000 AS order_id, DATE '1066-10-14' AS day FROM t) WHERE v = 1 GROUP BY 1`,
    '--format=table',
  );
  expect(stdout).toMatch(/│ +10000 │ +50001 │ 50,001 │ +1066 │/);
});
