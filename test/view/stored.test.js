// The files in states/ were saved by releases, and every later release must open them. They are never written again.
// For a new aggregate, run this file with WRITE_STATES=1, which adds what is missing.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { tableFromIPC } from 'apache-arrow';
import { materialize, query } from 'bykey';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { failure } from '../library/support.js';
import { expectSame, OPTIONS, QUERIES, ROW } from './catalog.js';

const at = (name) => new URL(`states/v1/${name}`, import.meta.url);

if (process.env.WRITE_STATES && !existsSync(at('rows.json'))) {
  const rows = fc.sample(ROW, { seed: 1, numRuns: 24 });
  writeFileSync(
    at('rows.json'),
    `[\n${rows.map((row) => JSON.stringify(row, (_, x) => (typeof x === 'bigint' ? String(x) : x))).join(',\n')}\n]\n`,
  );
}

const ROWS = JSON.parse(readFileSync(at('rows.json'), 'utf8'), (key, x) =>
  x && key.startsWith('bigint') ? BigInt(x) : x,
);

async function savedOf(sql, rows, options) {
  const view = await materialize(sql, {}, options);
  await view.add(rows);
  return view.save();
}

for (const [name, sql] of process.env.WRITE_STATES ? Object.entries(QUERIES) : []) {
  if (!existsSync(at(`${name}.bykey`))) writeFileSync(at(`${name}.bykey`), await savedOf(sql, ROWS, OPTIONS));
}

/** As the manual describes it, and with another Arrow library than ours. */
function firstStream(bytes) {
  const length = Buffer.from(bytes).readBigUInt64LE(bytes.length - 24);
  const table = tableFromIPC(bytes.slice(0, Number(length)));
  return { table, header: JSON.parse(table.schema.metadata.get('bykey.state')) };
}

describe('version 1', () => {
  const files = readdirSync(at('')).filter((name) => name.endsWith('.bykey'));

  test('every aggregate has a file', () => {
    expect(Object.keys(QUERIES).filter((name) => !files.includes(`${name}.bykey`))).toEqual([]);
  });

  test.for(files)('%s opens, and takes more rows', async (name) => {
    const bytes = new Uint8Array(readFileSync(at(name)));
    const { sql } = firstStream(bytes).header.query;
    const view = await materialize(sql, {}, OPTIONS);
    await view.merge(bytes);
    expectSame(await view.rows(), await query(sql, { t: ROWS }, OPTIONS));
    await view.add(ROWS.slice(5, 15));
    expectSame(await view.rows(), await query(sql, { t: [...ROWS, ...ROWS.slice(5, 15)] }, OPTIONS));
  });
});

describe('saved bytes', async () => {
  const SQL = 'SELECT k, AVG(x) FROM t GROUP BY k';
  const bytes = await savedOf(SQL, [
    { k: 'a', x: 1 },
    { k: 'a', x: 2 },
  ]);
  const refusal = async (given, sql = SQL, options = {}) => {
    const view = await materialize(sql, {}, options);
    const error = await failure(view.merge(given));
    expect(error.code).toBe('input');
    expect(await view.rows()).toEqual([]);
    return error.message;
  };

  test('are Arrow, with named layouts', () => {
    const { table, header } = firstStream(bytes);
    expect(header.shape.aggregates.map(({ layout }) => layout)).toEqual(['mean/1']);
    expect(table.get(0).toJSON()).toEqual({
      key0: 'a',
      'AVG(x) sum': 3,
      'AVG(x) correction': 0,
      'AVG(x) count': 2,
      row: true,
    });
  });

  test('are refused when cut off', async () => {
    for (const length of [5, 100, bytes.length - 30, bytes.length - 1])
      expect(await refusal(bytes.slice(0, length))).toMatch(/cut off/);
  });

  test('are refused with any bit changed', async () => {
    for (let i = bytes.length - 1; i >= 0; i -= i > bytes.length - 30 ? 1 : 41)
      expect(await refusal(bytes.with(i, bytes[i] ^ 4))).toMatch(/damaged/);
  });

  test('are refused when newer', async () => {
    const newer = Buffer.from(bytes);
    newer.writeUInt32LE(2, newer.length - 16);
    newer.writeUInt32LE(crc32(newer.subarray(0, -12)), newer.length - 12);
    expect(await refusal(newer)).toMatch(/version 2, which is newer/);
  });

  test('are refused by another query, but not by the same one laid out anew', async () => {
    expect(await refusal(bytes, 'SELECT k, AVG(y) FROM t GROUP BY k')).toMatch(/another query.*AVG\(x\)/);
    expect(await refusal(bytes, SQL, { timeZone: 'Asia/Tokyo' })).toMatch(/another query.*timeZone/);
    const view = await materialize('SELECT k, -- each key\n  AVG(x)\nFROM t GROUP BY k;');
    await view.merge(bytes);
    expect((await view.rows()).map(Object.values)).toEqual([['a', 1.5]]);
  });
});
