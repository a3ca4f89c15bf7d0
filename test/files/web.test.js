import { once } from 'node:events';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { query } from 'bykey';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { bykey } from '../cli/command.js';
import { failure, rowsOf } from '../formats/scratch.js';

const ROWS = 40_000;
const numbers = (of) => Float64Array.from({ length: ROWS }, (_, i) => of(i));
const columnData = [
  { name: 'v', data: numbers((i) => i) },
  ...[...'abcdef'].map((name, n) => ({ name, data: numbers((i) => Math.sin(i + n)) })),
];
const PARQUET = Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize: ROWS / 2 }));
const CSV = Buffer.from(`v\n${numbers((i) => i).join('\n')}\n`);
const SQL = 'SELECT SUM(v) AS s FROM t';
const SUM = (ROWS * (ROWS - 1)) / 2;

let requests;
let sent;
let base;

/** The query string says how the server behaves. */
const server = createServer((request, response) => {
  requests.push(request.headers);
  const { pathname, searchParams: how } = new URL(request.url, base);
  let body = pathname.includes('parquet') ? PARQUET : CSV;
  const range = !how.has('whole') && /(\d+)-(\d+)/.exec(request.headers.range ?? '');
  if (how.has('secret') && !/^(Bearer abc|Basic dTpw)$/.test(request.headers.authorization))
    return response.writeHead(401).end();
  response.setHeader('etag', how.has('changes') && requests.length > 2 ? '"new"' : '"old"');
  if (range) {
    const [start, end] = [Number(range[1]), Math.min(Number(range[2]), body.length - 1)];
    response.statusCode = 206;
    response.setHeader('content-range', `bytes ${start}-${end}/${body.length}`);
    body = body.subarray(start, end + 1);
  } else if (how.has('gzip')) {
    response.setHeader('content-encoding', 'gzip');
    body = gzipSync(body);
  }
  if (!how.has('chunked')) response.setHeader('content-length', body.length);
  sent += body.length;
  if (how.has('drops') && body.length > 70_000) response.write(body.subarray(0, 70_000), () => response.destroy());
  else response.end(body);
});

beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  base = `http://127.0.0.1:${server.address().port}`;
});
beforeEach(() => {
  [requests, sent] = [[], 0];
});
afterAll(() => server.close());

const at = (path) => new URL(path, base);

test.each(['t.csv', 't.csv?gzip', 'no-extension', 't.parquet?whole', 'parquet'])(
  '%s is read by its URL',
  async (path) => {
    expect(await rowsOf(at(path), SQL)).toEqual([[SUM]]);
  },
);

test('a Response, an ArrayBuffer and a list of URLs are read', async () => {
  expect(await rowsOf(await fetch(at('t.parquet')), SQL)).toEqual([[SUM]]);
  expect(await rowsOf(await (await fetch(at('t.csv'))).arrayBuffer(), SQL)).toEqual([[SUM]]);
  expect(await rowsOf([at('t.csv'), at('t.parquet')], SQL)).toEqual([[2 * SUM]]);
});

test('of Parquet, only the columns that are named are fetched, in a request for each row group', async () => {
  expect(await rowsOf(at('t.parquet'), SQL)).toEqual([[SUM]]);
  expect(sent).toBeLessThan(PARQUET.length / 6);
  expect(requests.length).toBeLessThanOrEqual(5);
});

test.each([
  ['t.csv?drops', /download of .* broke off/],
  ['t.csv?drops&chunked', /download of .* broke off/],
  ['t.parquet?drops', /download of .* broke off/],
  ['t.parquet?changes', /changed while it was read/],
  ['t.csv?secret', /^input: Cannot fetch "[^?]*": the server answered 401/],
])('%s is an error', async (path, message) => {
  expect(await failure(at(path), SQL)).toMatch(message);
});

test('a Response that failed or has been read is an error', async () => {
  expect(await failure(new Response('v\n1\n', { status: 404 }))).toMatch(/answered 404/);
  const response = new Response('v\n1\n');
  await response.text();
  expect(await failure(response)).toMatch(/has been read already/);
});

test('credentials go with every request', async () => {
  for (const headers of [{ Authorization: 'Bearer abc' }, new Headers({ authorization: 'Bearer abc' })]) {
    expect(await rowsOf(at('t.parquet?secret'), SQL, { headers })).toEqual([[SUM]]);
  }
  expect(await rowsOf(Object.assign(at('t.csv?secret'), { username: 'u', password: 'p' }), SQL)).toEqual([[SUM]]);
});

test('SQL text reaches the network in the command, and never in the library', async () => {
  for (const files of [true, '.', false]) {
    await expect(query(`SELECT * FROM '${at('t.csv')}'`, {}, { files })).rejects.toThrow(/SQL may not fetch/);
  }
  expect(await failure(at('t.csv').href)).toMatch(/Pass file\(\) a URL object/);
  expect(requests).toEqual([]);
  const sql = `SELECT (${SQL}) + SUM(v) AS s FROM '${at('t.parquet?secret')}'`;
  const { stdout } = await bykey([sql, '-t', at('t.csv?secret=1').href, '--http-header', 'Authorization: Bearer abc']);
  expect(stdout).toBe(`s\n${2 * SUM}\n`);
});
