import { readFileSync } from 'node:fs';
import * as flechette from '@uwdata/flechette';
import * as apache from 'apache-arrow';
import { file, load, query, queryArrow, querySync } from 'bykey';
import { beforeAll, describe, expect, test } from 'vitest';
import { python } from '../../scripts/python.js';
import { ask, failure, rowsOf, scratch } from './scratch.js';

const { path, save } = scratch();
const at = (text) => new Date(`${text}Z`);

/** By column: the array in Python, and the type and the values that it must give. */
const COLUMNS = {
  i8: ['[-128, None, 127], pa.int8()', 'number', [-128, null, 127]],
  u32: ['[4294967295, None, 0], pa.uint32()', 'number', [4294967295, null, 0]],
  i64: ['[-2**53 + 1, None, 5], pa.int64()', 'number', [-(2 ** 53) + 1, null, 5]],
  big: ['[1, None, -2**63], pa.int64()', 'bigint', [1, null, -(2n ** 63n)]],
  u64: ['[1, None, 2**64 - 1], pa.uint64()', 'bigint', [1, null, 2n ** 64n - 1n]],
  f16: ['[1.5, None, -0.25], pa.float16()', 'number', [1.5, null, -0.25]],
  f32: ['[1.5, None, float("inf")], pa.float32()', 'number', [1.5, null, Infinity]],
  f64: ['[0.1, None, float("nan")]', 'number', [0.1, null, Number.NaN]],
  flag: ['[True, None, False]', 'boolean', [true, null, false]],
  text: ['["007", None, "é😀"]', 'text', ['007', null, 'é😀']],
  large: ['["", None, "b"], pa.large_string()', 'text', ['', null, 'b']],
  view: ['["a", None, "longer than twelve"], pa.string_view()', 'text', ['a', null, 'longer than twelve']],
  bytes: ['[b"a", None, b"\\xff"]', 'text', ['a', null, '\\xFF']],
  coded: ['["x", None, "y"], pa.dictionary(pa.int8(), pa.string())', 'text', ['x', null, 'y']],
  codedNumber: ['[7.5, None, 7.5], pa.dictionary(pa.int32(), pa.float64())', 'number', [7.5, null, 7.5]],
  day: ['[-1, None, 19786], pa.date32()', 'date', [at('1969-12-31T00:00'), null, at('2024-03-04T00:00')]],
  day64: ['[-86400000, None, 0], pa.date64()', 'date', [at('1969-12-31T00:00'), null, at('1970-01-01T00:00')]],
  seconds: ['[-1, None, 0], pa.timestamp("s")', 'timestamp', [at('1969-12-31T23:59:59'), null, new Date(0)]],
  nanos: [
    '[-1, None, 1709528767123456789], pa.timestamp("ns", "Asia/Tokyo")',
    'timestamp',
    [new Date(-1), null, new Date(1709528767123)],
  ],
  money: ['[Decimal("-1.50"), None, Decimal("0.10")], pa.decimal32(5, 2)', 'number', [-1.5, null, 0.1]],
  wide: ['[Decimal("-1e30"), None, Decimal("0.5")], pa.decimal256(50, 1)', 'number', [-1e30, null, 0.5]],
  whole: ['[Decimal(-10**30), None, Decimal(1)], pa.decimal128(38, 0)', 'bigint', [-(10n ** 30n), null, 1]],
  clock: ['[1500, None, 0], pa.time32("ms")', 'time', ['00:00:01.5', null, '00:00:00']],
  elapsed: ['[90_000, None, -1], pa.duration("s")', 'interval', ['1 day 01:00:00', null, '-00:00:01']],
  span: [
    '[(1, 2, 3000), None, (0, -1, 0)], pa.month_day_nano_interval()',
    'interval',
    ['1 mon 2 days 00:00:00.000003', null, '-1 days'],
  ],
  list: ['[[1, None], None, [2**60]]', 'json', [[1, null], null, [2n ** 60n]]],
  pair: ['[[1, 2], None, [3, 4]], pa.list_(pa.int32(), 2)', 'json', [[1, 2], null, [3, 4]]],
  struct: [
    '[{"a": True, "b": ["x"]}, None, {"a": None, "b": []}]',
    'json',
    [{ a: true, b: ['x'] }, null, { a: null, b: [] }],
  ],
  map: ['[[(1, "a")], None, []], pa.map_(pa.int32(), pa.string())', 'json', [{ 1: 'a' }, null, {}]],
  nothing: ['[None, None, None]', 'text', [null, null, null]],
};
const TYPES = Object.fromEntries(Object.entries(COLUMNS).map(([name, [, type]]) => [name, type]));
const ROWS = [0, 1, 2].map((row) => Object.values(COLUMNS).map(([, , values]) => values[row]));

beforeAll(() => {
  const arrays = Object.entries(COLUMNS).map(([name, [array]]) => `"${name}": pa.array(${array})`);
  python(
    `
import os, sys, pyarrow as pa, pyarrow.compute as pc
from decimal import Decimal
os.chdir(sys.argv[1])
def save(name, table, rows=None, **options):
    new = pa.ipc.new_stream if name.endswith("s") else pa.ipc.new_file
    with new(name, table.schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
        writer.write_table(table, rows)
every = pa.table({${arrays}})
save("every.arrow", every, 2)
save("every.arrows", every, 2)
save("legacy.arrows", every, use_legacy_format=True)
n = 100_000
many = pa.table({"k": [f"k{i % 3}" for i in range(n)], "v": list(range(n - 1)) + [2**60]})
for codec in ["lz4", "zstd"]:
    save(f"{codec}.feather", many, 40_000, compression=codec)
coded = lambda *values: pa.table({"k": pa.array(values).dictionary_encode()})
save("changing.arrows", pa.concat_tables([coded("a"), coded("a", "b"), coded("c")]), emit_dictionary_deltas=True)
save("rare.arrows", pa.table({
    "runs": pc.run_end_encode(pa.array(["a", "a", None])),
    "views": pa.array([[1], None, [2, 3]], pa.list_view(pa.int32())),
    "either": pa.UnionArray.from_dense(pa.array([0, 1, 0], pa.int8()), pa.array([0, 0, 1], pa.int32()), [pa.array([1, 2]), pa.array(["x"])]),
    "id": pa.array([bytes(range(16)), None, None], pa.uuid()),
}))
zeros = pa.Array.from_buffers(pa.int8(), 300_000_000, [None, pa.py_buffer(bytes(300_000_000))])
save("bomb.arrow", pa.table({"z": zeros}), compression="zstd")
`,
    path(''),
  );
}, 120_000);

describe('what pyarrow wrote', () => {
  test.each(['every.arrow', 'every.arrows', 'legacy.arrows'])('%s gives every type', async (name) => {
    expect(await ask(path(name), undefined, { partitions: 2 })).toEqual({ rows: ROWS, types: TYPES, warnings: [] });
    // The legacy format begins with no mark.
    const format = name.startsWith('legacy') ? 'arrow' : undefined;
    expect(await rowsOf(new Blob([readFileSync(path(name))]).stream(), undefined, { format })).toEqual(ROWS);
  });

  test.each(['lz4', 'zstd'])('%s is unpacked on threads, and a late big integer is exact', async (codec) => {
    const t = file(path(`${codec}.feather`));
    const rows = await query(
      "SELECT COUNT(*) AS n, MAX(v) AS v FROM t WHERE k = 'k0'",
      { t },
      { threads: 2, partitions: 3 },
    );
    expect(rows).toEqual([{ n: 33_334, v: 2n ** 60n }]);
  });

  test('a dictionary may grow or be replaced', async () => {
    expect((await rowsOf(path('changing.arrows'))).flat()).toEqual(['a', 'a', 'b', 'c']);
  });

  test('runs, list views, unions and UUIDs', async () => {
    const expected = [
      ['a', [1], 1, '00010203-0405-0607-0809-0a0b0c0d0e0f'],
      ['a', null, 'x', null],
      [null, [2, 3], 2, null],
    ];
    expect(await rowsOf(path('rare.arrows'))).toEqual(expected);
    const t = flechette.tableFromIPC(readFileSync(path('rare.arrows')));
    expect(querySync('SELECT * FROM t', { t }).map(Object.values)).toEqual(expected);
  });

  test('a file that is cut off anywhere never gives a short answer in silence', async () => {
    for (const name of ['every.arrow', 'changing.arrows']) {
      const bytes = readFileSync(path(name));
      for (let length = 8; length < bytes.length; length += name === 'every.arrow' ? 401 : 4) {
        const outcome = await ask(bytes.subarray(0, length), 'SELECT COUNT(*) FROM t').catch((error) => error);
        expect(outcome.warnings?.[0] ?? outcome.message).toMatch(/cut off/);
      }
    }
  });

  test('two streams end to end are refused, not half read', async () => {
    const bytes = readFileSync(path('every.arrows'));
    expect(await failure(save('twice.arrows', Buffer.concat([bytes, bytes])))).toMatch(/past its end marker/);
  });

  test('a buffer that unpacks beyond reason is refused', async () => {
    expect(await failure(path('bomb.arrow'), 'SELECT SUM(z) FROM t')).toMatch(/^limit: .*286 MB/);
  });
});

describe.each([
  ['apache-arrow', apache.tableFromIPC],
  ['flechette', flechette.tableFromIPC],
  ['flechette with dates and bigints', (bytes) => flechette.tableFromIPC(bytes, { useDate: true, useBigInt: true })],
])('a table of %s', (_, tableFromIPC) => {
  test('has the types of its schema', async () => {
    const t = tableFromIPC(readFileSync(path('every.arrows')));
    const rows = querySync('SELECT * FROM t', { t }, { partitions: 2 });
    expect(rows.map(Object.values)).toEqual(ROWS);
    expect(Object.fromEntries(rows.columns.map(({ name, type }) => [name, type]))).toEqual(TYPES);
    expect(querySync('SELECT * FROM t', { t: await load(t) })).toEqual(rows);
  });

  test('is made of what queryArrow returns', async () => {
    const table = tableFromIPC(
      await queryArrow('SELECT k, SUM(v) AS s FROM t GROUP BY k', { t: { k: ['a', 'a'], v: [1, 2] } }),
    );
    expect(table.toArray().map((row) => ({ ...row }))).toEqual([{ k: 'a', s: 3 }]);
    expect(tableFromIPC(await queryArrow('SELECT 1 AS n WHERE false')).schema.fields[0].name).toBe('n');
  });
});

test('a slice of a table begins where it says', () => {
  const t = apache.tableFromIPC(readFileSync(path('legacy.arrows'))).slice(1);
  expect(querySync('SELECT * FROM t', { t }).map(Object.values)).toEqual(ROWS.slice(1));
});
