import { statSync } from 'node:fs';
import { file, query, stream } from 'bykey';
import { describe, expect, test } from 'vitest';
import { collect, range, scratchFolder } from '../library/support.js';

const folder = scratchFolder();
const [ROWS, FIELDS] = [36_000, 20];
const rowOf = (field) => ROWS - 1 - 1000 * field;

/** Field i is as `usual` has it, but for one row, which lies in another place for each. */
function rowsWith(usual, late, column = () => 'a') {
  return range(ROWS, (n) => {
    const row = { n, a: { other: 1 } };
    for (let i = 0; i < FIELDS; i++) {
      const value = n === rowOf(i) ? late : n < 2 ? usual : undefined;
      if (value !== undefined) row[column(i)] = { ...row[column(i)], [`f${i}`]: value };
    }
    return row;
  });
}

describe.each([
  ['appear late', rowsWith(undefined, 5), (i) => `a.f${i}`, 1, 2],
  ['widen late', rowsWith(1, 'x'), (i) => `a.f${i}`, 3, 3],
  ['widen late in columns of their own', rowsWith(1, 'x', (i) => `c${i}`), (i) => `c${i}.f${i}`, 3, 3],
  ['appear late in a computed value', rowsWith(undefined, 5), (i) => `(COALESCE(a, a)).f${i}`, 1, 3],
])('20 nested fields that %s', (name, rows, path, count, mostPasses) => {
  const sql = `SELECT ${range(FIELDS, (i) => `COUNT(${path(i)}) AS n${i}`)} FROM t`;
  const expected = [Object.fromEntries(range(FIELDS, (i) => [`n${i}`, count]))];

  test('cost an array few passes', async () => {
    let reads = 0;
    const t = Object.defineProperty([...rows], 10_000, {
      get() {
        reads++;
        return rows[10_000];
      },
    });
    expect(await query(sql, { t }, { types: { t: { a: 'json' } } })).toEqual(expected);
    const once = reads;
    reads = 0;
    await query(`SELECT ${range(FIELDS, (i) => `COUNT(${path(i).split('.')[0]}) AS n${i}`)} FROM t`, { t });
    expect(once).toBeLessThanOrEqual(mostPasses * reads);
  });

  test('cost a file few passes', async () => {
    const threads = name === 'widen late' ? 1 : 2;
    const source = folder.write(`${name}.jsonl`, rows.map((row) => JSON.stringify(row)).join('\n'));
    // Progress is reported at the end of a pass or every so often, so passes are counted by a function of one row.
    const plugin = folder.write(
      'passes.mjs',
      `import { appendFileSync } from 'node:fs';
      export const tally = (n, path) => (n === 10000 && appendFileSync(path, '.'), 1);`,
    );
    const log = folder.write('passes.log', '');
    const options = { plugins: [plugin], params: [log], threads, partitions: threads };
    expect(await query(`${sql} WHERE tally(n, ?) = 1`, { t: file(source) }, options)).toEqual(expected);
    expect(statSync(log).size).toBeLessThanOrEqual(mostPasses);
  });
});

test('a row that is filtered out widens no path, and a stream gives no stand-in', async () => {
  const t = range(10_000, (n) => ({ n, a: { v: n === 9000 ? 'x' : n, w: n === 5000 || n === 9500 ? 'x' : n } }));
  const rows = stream('SELECT a.v AS v, a.w AS w FROM t WHERE n <> 9000', { t });
  expect((await rows.columns).map(({ type }) => type)).toEqual(['number', 'json']);
  expect(await collect(rows)).toEqual(t.filter(({ n }) => n !== 9000).map(({ a }) => a));
});
