import fc from 'fast-check';
import { expect, test } from 'vitest';
import { columnOf, valuesOf } from '../../src/data/column';
import { runSync } from '../../src/data/flow';
import { typeNamed } from '../../src/data/types/type';
import { identityText } from '../../src/data/values';
import { hashPartitions } from '../../src/runtime/keys/hash';
import { KeyTable } from '../../src/runtime/keys/key-table';
import { compareRows, sortedRows } from '../../src/runtime/sort/order';
import { range } from '../library/support.js';

const CELLS = {
  number: fc.oneof(
    fc.constantFrom(0, -0, Number.NaN, Infinity, -Infinity, 2 ** 32, 0.5, -1),
    fc.integer({ min: -9, max: 9 }),
    fc.double(),
  ),
  text: fc.oneof(fc.constantFrom('', 'a', 'a\0', '\ud800', '\ufffd', '😀'), fc.string({ maxLength: 9 })),
  bigint: fc.bigInt({ min: -3n, max: 3n }).map((value) => value << 70n),
};
const tables = fc
  .array(fc.constantFrom(...Object.keys(CELLS)), { minLength: 1, maxLength: 3 })
  .chain((types) =>
    fc.tuple(
      fc.constant(types),
      fc.array(fc.tuple(...types.map((type) => fc.option(CELLS[type]))), { minLength: 1, maxLength: 200, size: 'max' }),
    ),
  );
const batchOf = (types, rows) => ({
  length: rows.length,
  columns: types.map((type, i) =>
    columnOf(
      typeNamed(type),
      rows.map((row) => row[i]),
    ),
  ),
});
const holds = (property) => fc.assert(fc.property(tables, property), { seed: 7, numRuns: 200 });

test('a key table numbers keys as a Map does, across batches', () => {
  holds(([types, rows]) => {
    const known = [...new Set(rows.map(identityText))];
    const table = new KeyTable();
    const halves = [rows.slice(0, rows.length >> 1), rows.slice(rows.length >> 1)];
    const groups = halves.flatMap((half) => [...table.groupsOf(batchOf(types, half))]);
    expect(groups).toEqual(rows.map((row) => known.indexOf(identityText(row))));
    const columns = table.keys().columns.map(valuesOf);
    expect(range(table.size, (group) => identityText(columns.map((column) => column[group])))).toEqual(known);
    expect([...table.groupsOf(batchOf(types, rows), false)]).toEqual(groups);
  });
});

test('equal keys go to one partition', () => {
  holds(([types, rows]) => {
    const partitions = hashPartitions(batchOf(types, rows), 64, 0);
    const texts = rows.map(identityText);
    expect([...partitions]).toEqual(texts.map((text) => partitions[texts.indexOf(text)]));
  });
});

test('the radix sort agrees with a stable sort by comparison', () => {
  holds(([types, rows]) => {
    const batch = batchOf(types, rows);
    const by = types.map((_, position) => ({
      position,
      descending: (rows.length + position) % 2 === 0,
      nullsFirst: rows.length % 3 === 0,
    }));
    expect([...runSync(sortedRows(batch, by))]).toEqual(
      range(rows.length, (i) => i).sort((a, b) => compareRows(batch, a, batch, b, by)),
    );
  });
});

test.each([
  ['multiples of 2^32', 'number', (i) => i * 2 ** 32],
  ['multiples of 2^16', 'number', (i) => i * 2 ** 16],
  ['tiny steps', 'number', (i) => 1 + i * 2 ** -52],
  ['a long shared prefix', 'text', (i) => `${'x'.repeat(100)}${i}`],
])('%s spread evenly', (_, type, key) => {
  const counts = new Array(4096).fill(0);
  for (const partition of hashPartitions(
    batchOf(
      [type],
      range(32_768, (i) => [key(i)]),
    ),
    4096,
    0,
  ))
    counts[partition]++;
  expect(Math.max(...counts)).toBeLessThan(32);
});
