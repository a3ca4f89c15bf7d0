import { query } from 'bykey';
import { expect, test } from 'vitest';
import { columnOf, numberColumn } from '../../src/data/column';
import { runSync } from '../../src/data/flow';
import { TEXT } from '../../src/data/types/type';
import { UNLIMITED } from '../../src/runtime/memory/budget';
import { Store } from '../../src/runtime/memory/store';
import { sortedRows } from '../../src/runtime/sort/order';
import { RUN_ROWS, sortedRuns } from '../../src/runtime/sort/runs';
import { selectRanks } from '../../src/runtime/sort/select-ranks';
import { range } from '../library/support.js';

const BY = [{ position: 0, descending: false, nullsFirst: false }];
const scattered = (i) => (i * 7919) % 100_003;
const batchOf = (numbers) => ({ length: numbers.length, columns: [numberColumn(Float64Array.from(numbers))] });

test.each([1, 50])('a sort of texts of %d bytes or more pauses as it goes, and keeps ties in order', (bytes) => {
  const texts = range(50_000, (i) => 'k'.repeat(bytes) + (scattered(i) % 9000) + ['', '\0', 'é', 'z'][i % 4]);
  const sort = sortedRows({ length: texts.length, columns: [columnOf(TEXT, texts)] }, BY);
  let [pauses, step] = [0, sort.next()];
  for (; !step.done; step = sort.next()) pauses++;
  expect(pauses).toBeGreaterThan(5);
  const expected = [...texts.keys()].sort((a, b) => (texts[a] < texts[b] ? -1 : Number(texts[a] > texts[b])));
  expect(step.value.join()).toBe(expected.join());
});

test('a run is bounded whatever the memory', () => {
  const input = Array(RUN_ROWS / 4096 + 1).fill(batchOf(range(4096, scattered)));
  expect(runSync(sortedRuns(input, BY, new Store(UNLIMITED))).map((run) => run.length)).toEqual([RUN_ROWS / 4096, 1]);
});

test('ranks are selected exactly, among numbers of every kind', () => {
  const odd = [
    NaN,
    Infinity,
    -Infinity,
    0,
    0,
    5e-324,
    -5e-324,
    1,
    1 + 2 ** -52,
    1 + 2 ** -30,
    -1,
    -1 - 2 ** -52,
    1e308,
  ];
  const numbers = [...odd, ...range(15, (i) => scattered(i) / 7 - 9000)];
  const read = () => [batchOf(numbers.slice(0, 9)), batchOf(numbers.slice(9))];
  const { found } = runSync(selectRanks(read, (count) => range(count, (rank) => rank)));
  expect(found).toEqual([...Float64Array.from(numbers).sort()]);
});

test('a million values of one group, which are finished in steps, give exact quantiles and ranks', async () => {
  const t = range(1050, (v) => ({ v: (v * 11) % 1050 }));
  const all = '(SELECT a.v * 1050 + b.v AS n FROM t a, t b)';
  const quantiles = `SELECT MEDIAN(n) AS m, QUANTILE_DISC(n, [0, 1]) AS ends, MEDIAN(n) FILTER (WHERE n < 0) AS none FROM ${all}`;
  expect(await query(quantiles, { t })).toEqual([{ m: 1_102_499 / 2, ends: [0, 1_102_499], none: null }]);
  const ranks = `SELECT COUNT(*) AS n FROM (SELECT n, RANK() OVER (ORDER BY n) AS r FROM ${all}) WHERE r = n + 1`;
  expect(await query(ranks, { t })).toEqual([{ n: 1_102_500 }]);
});
