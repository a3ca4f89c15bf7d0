import assert from 'node:assert';
import { createReadStream, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { file, query } from 'bykey';
import { describe, expect, test } from 'vitest';
import { folder, read, save } from './read.js';

const TEXT = `k,v\n${'é,1\n'.repeat(250_000)}z,1.5\nz,x\n`;
const summary = ({ rows, types }) => [rows.length, rows[0], rows.at(-1), types];

describe('the same bytes give the same table', () => {
  const members = Buffer.concat([gzipSync(TEXT.slice(0, 999)), gzipSync(TEXT.slice(999))]);
  test.each(
    Object.entries({
      'a URL': () => pathToFileURL(save('t.txt', TEXT)),
      'a Blob': () => new Blob([TEXT]),
      'an array of bytes': () => Buffer.from(TEXT),
      'a Node stream': () => createReadStream(save('t', TEXT)),
      'a web stream': () => new Blob([TEXT]).stream(),
      'a stream of strings': () => Readable.from(TEXT.match(/.{1,9999}/gs)),
      'gzip of two members': () => save('T.CSV.GZ', members),
      'gzip in a stream': () => Readable.from([members]),
      'UTF-16 in gzip': () => new Blob([gzipSync(Buffer.from(`\ufeff${TEXT}`, 'utf16le'))]),
    }),
  )('from %s', async (_, source) => {
    expect(summary(await read(source()))).toEqual([250_002, ['é', '1'], ['z', 'x'], ['text', 'text']]);
  });

  test('with no disk', async () => {
    for (const source of [new Blob([TEXT]), new Blob([members]).stream()]) {
      expect((await read(source, {}, { browser: true })).rows.length).toBe(250_002);
    }
    await expect(read('t.csv', {}, { browser: true })).rejects.toMatchObject({ code: 'unsupported' });
  });
});

test.each([['[{"a":1},{"a":2}]'], ['\ufeff{"a":1}\r\n{"a":2}'], ['{\n"data": [{"a":1},{"a":2}]}'], ['[a]\n1\n2\n']])(
  'the format of %j is found from its content',
  async (text) => {
    expect((await read(new Blob([text]))).rows).toEqual([[1], [2]]);
  },
);

test('an endless stream is closed after a LIMIT, even inside gzip', async () => {
  for (const pack of [Buffer.from, gzipSync]) {
    let resolve;
    const promise = new Promise((done) => {
      resolve = done;
    });
    async function* endless() {
      try {
        yield pack('k,v\n');
        for (const rows = pack('a,1\n'.repeat(999)); ; ) yield rows;
      } finally {
        resolve();
      }
    }
    expect(await query('SELECT v FROM t LIMIT 2', { t: file(endless()) })).toEqual([{ v: 1 }, { v: 1 }]);
    await promise;
  }
});

test('progress counts each byte once', async () => {
  const progress = [];
  const path = save('t.csv', `v\n${'1\n'.repeat(400_000)}`);
  await query('SELECT SUM(v) FROM t', { t: file(path) }, { partitions: 5, onProgress: (now) => progress.push(now) });
  expect(progress.at(-1)).toEqual({ rows: 400_000, bytes: 800_002, totalBytes: 800_002 });
});

test('a stream serves one query', async () => {
  const stream = Readable.from(['a\n1\n']);
  await read(stream);
  await expect(read(stream)).rejects.toThrow('read already');
});

describe('many files', () => {
  test('are matched by column name, and typed together', async () => {
    save('m1.csv', 'k,v,d\na,1,01/02/2024\n');
    save('m2.csv', 'D,v,k,w\n13/02/2024,2.5,7,x\n');
    save('m3.csv', '');
    const { names, rows, warnings } = await read(join(folder, 'm?.csv'), { filename: true });
    expect(names).toEqual(['k', 'v', 'd', 'w', 'filename']);
    expect(rows.map((row) => row.toSpliced(2, 1))).toEqual([
      ['a', 1, null, join(folder, 'm1.csv')],
      ['7', 2.5, 'x', join(folder, 'm2.csv')],
    ]);
    expect(rows[0][2]).toEqual(new Date('2024-02-01'));
    expect(warnings).toEqual([
      expect.stringContaining('m3.csv is empty'),
      expect.stringContaining('m1.csv has no column "w"'),
    ]);
  });

  test.each([
    ['v\n9007199254740993\n', '{"v":1}', [9007199254740993n, 1]],
    ['v\n9007199254740993\n', `${'{"v":1}\n'.repeat(9000)}{"v":1.5}`, [9007199254740992, 1.5]],
    ['v\n1.50\n', '{"v":true}', ['1.50', 'true']],
    ['v\n2024-01-31\n', '{"v":"2024-01-31T10:00:00Z"}', [new Date('2024-01-31'), new Date('2024-01-31T10:00Z')]],
    ['v\nNA\n', '{"v":[1]}', [null, [1]]],
  ])('of different formats: %j', async (csv, json, values) => {
    const { rows } = await read([save('a.csv', csv), save('b.jsonl', json)]);
    expect([rows[0][0], rows.at(-1)[0]]).toEqual(values);
  });

  test('keep their order in any number of partitions', async () => {
    const paths = Array.from({ length: 30 }, (_, i) =>
      save(`p${i}.csv`, `v\n${`${i}\n`.repeat(i % 7 === 0 ? 900 : 1)}`),
    );
    const { rows } = await read(paths);
    for (const partitions of [2, 9, 50]) expect((await read(paths, {}, { partitions })).rows).toEqual(rows);
  });

  test('a path that exists is not a glob', async () => {
    save('r1.csv', 'v\n1\n');
    expect((await read(save('r[1].csv', 'v\n2\n'))).rows).toEqual([[2]]);
    mkdirSync(join(folder, 'old (2)'));
    save('old (2)/a.csv', 'v\n3\n');
    expect((await read(join(folder, 'old (2)/*.csv'))).rows).toEqual([[3]]);
  });
});

describe('a folder to stay inside', () => {
  const within = join(folder, 'box');
  for (const name of ['box/sub', 'box/links', 'box-2']) mkdirSync(join(folder, name), { recursive: true });
  save('box/sub/in.csv', 'v\n1\n');
  const select = (path) => query(`SELECT v FROM '${path}'`, {}, { files: within });
  const outside = save('box-2/out.csv', 'v\n2\n');
  symlinkSync(outside, join(within, 'links/file.csv'));
  symlinkSync(join(folder, 'box-2'), join(within, 'links/folder'));
  symlinkSync(join(within, 'sub/in.csv'), join(within, 'alias.csv'));

  test.each(['sub/in.csv', 'sub/../sub/*.csv', 'alias.csv', 'a*.csv', join(within, 's*/in.csv')])(
    'allows %s',
    async (path) => {
      expect(await select(path)).toEqual([{ v: 1 }]);
    },
  );

  test.each([
    '../box-2/out.csv',
    '../box-2/none.csv',
    outside,
    '../*/out.csv',
    '{../box-2,sub}/*.csv',
    'links/file.csv',
    'links/f*.csv',
    'links/folder/out.csv',
    'links/folder/none.csv',
    'links/*/out.csv',
    'links/*/none*.csv',
  ])('refuses %s', async (path) => {
    await expect(select(path)).rejects.toThrow('leads outside');
  });
});

test.each([
  ['CSV', ['\ufeffk,v\na,1\nb,2\n', 'c,3\nd', ',4\n']],
  ['JSON Lines', ['{"v":1}\n{"v":2}\n', '{"v":3}\n{"v"', ':4}\n']],
])('a LIMIT does not wait on a stream of %s that has stalled', async (_, chunks) => {
  async function* slow(stalls) {
    for (const chunk of chunks) {
      yield chunk;
      await setTimeout(250);
    }
    if (stalls) await new Promise(() => {});
  }
  const values = async (limit, stalls) =>
    (await query(`SELECT v FROM t LIMIT ${limit}`, { t: file(slow(stalls)) })).map(({ v }) => v);
  expect(await Promise.all([values(2, true), values(4, true), values(9, false)])).toEqual([
    [1, 2],
    [1, 2, 3, 4],
    [1, 2, 3, 4],
  ]);
});

test.each([
  ['new Blob', () => 'k,v\na,1\n'],
  ['Await it', async () => new Response('k\n')],
  ['readline', () => createInterface({ input: Readable.from(['k\n']) })],
])('a source that is nearly right is told of %s', (cure, source) => {
  expect(() => file(source())).toThrow(cure);
});

test.each([
  ['Promise.all', Promise.resolve({ v: 1 })],
  ['Object.fromEntries', new Map([['v', 1]])],
  ['{ date }', new Date(0)],
])('a row that hides its content is told of %s', async (cure, row) => {
  await expect(query('SELECT COUNT(*) FROM t', { t: [row] })).rejects.toThrow(cure);
});

test.each([0, 100])('a getter that throws after %i rows is an input error', async (count) => {
  const cause = new Error('not loaded');
  const broken = Object.defineProperty({}, 'v', { enumerable: true, get: () => assert.fail(cause) });
  const t = [...Array(count).fill({ v: 1 }), broken];
  await expect(query('SELECT SUM(v) FROM t', { t })).rejects.toMatchObject({ code: 'input', cause });
});
