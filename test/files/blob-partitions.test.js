import { explain, file, query, stream } from 'bykey';
import { expect, test } from 'vitest';

// Each quoted cell holds lines that look like rows, so a partition that starts inside one must be told where to begin.
const note = 'x\n9,y\n'.repeat(40);
const rows = Array.from({ length: 50 }, (_, n) => ({ n, note }));

test.each([
  ['CSV', `n,note\n${rows.map(({ n }) => `${n},"${note}"\n`).join('')}`],
  ['JSON', JSON.stringify(rows, null, 1)],
])('a Blob of %s is cut into the partitions that are asked for', async (_, text) => {
  const tables = { t: file(new Blob([text])) };
  const options = { partitions: 7, onWarning() {} };
  const sql = 'SELECT COUNT(*) AS count, SUM(n) AS sum FROM t';
  expect([...(await query(sql, tables, options))]).toEqual([{ count: 50, sum: 1225 }]);
  expect((await explain(sql, tables, { ...options, analyze: true })).root.partitions).toBe(7);
  const streamed = [];
  for await (const { n } of stream('SELECT n FROM t', tables, options)) streamed.push(n);
  expect(streamed).toEqual(rows.map(({ n }) => n));
});
