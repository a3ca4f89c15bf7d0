import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const LIBRARY = [
  'BykeyError',
  'checkAggregate',
  'defineAggregate',
  'explain',
  'file',
  'load',
  'materialize',
  'query',
  'queryArrow',
  'querySync',
  'stream',
  'write',
];

// Whatever is exported stays supported, so a name is added here on purpose and never taken away.
test.each([
  ['bykey', LIBRARY],
  ['../../dist/index.js', LIBRARY],
  ['bykey/rdd', ['HashPartitioner', 'RangePartitioner', 'parallelize']],
  ['bykey/spark', ['spark']],
])('%s exports the names of the contract', async (entry, names) => {
  expect(Object.keys(await import(entry)).sort()).toEqual(names);
});

test('without a disk, too many groups are a limit error', async () => {
  const { query } = await import('../../dist/index.js');
  const t = Array.from({ length: 200_000 }, (_, k) => ({ k }));
  await expect(query('SELECT DISTINCT k FROM t', { t }, { memoryLimit: '1MB' })).rejects.toMatchObject({
    code: 'limit',
  });
  expect(await query('SELECT COUNT(DISTINCT k) AS n FROM t', { t })).toEqual([{ n: 200_000 }]);
});

test('the lock file names no registry, so that it installs from any', () => {
  expect(readFileSync('package-lock.json', 'utf8')).not.toContain('"resolved"');
});

test('a result of any length has its columns as plain properties, whatever their names', async () => {
  const { query } = await import('bykey');
  const names = ['__proto__', 'constructor', '1', "a`$\\\n\u2028'"];
  for (const length of [1, 500]) {
    const rows = await query(`SELECT ${names.map((name) => `-0e0 * n AS "${name}"`)} FROM range(${length}) AS r(n)`);
    expect(Object.entries(rows.at(-1)).sort()).toEqual(names.map((name) => [name, 0]).sort());
  }
});
