import { file, query, stream } from 'bykey';
import { expect, test } from 'vitest';
import { openFilesIn, range, scratchFolder } from '../library/support.js';
import { alone } from './alone.js';

const folder = scratchFolder();
const SMALL_HEAP = ['--max-old-space-size=64'];
const csv = (names, rows) => `${names}\n${`${names.map(() => 1)}\n`.repeat(rows)}`;

/** What a call with the table `t` gives in a small heap: a count, or an error's code and message. */
function outcome(call, path) {
  const code = `import { file, load, query, stream } from 'bykey';
    const t = file(process.argv[1]);
    const count = async (rows) => { let n = 0; for await (const _ of rows) n++; return n; };
    console.log(JSON.stringify(await ${call}.catch(({ code, message }) => code + ': ' + message)));`;
  return alone(SMALL_HEAP, code, path);
}

test('a wide result is a limit error as an array, and can be streamed', () => {
  const path = folder.write(
    'wide.csv',
    csv(
      range(1400, (i) => `c${i}`),
      1000,
    ),
  );
  expect(outcome("query('SELECT * FROM t', { t })", path)).toMatch(/^limit: The result is too large/);
  expect(outcome("count(stream('SELECT * FROM t', { t }))", path)).toBe(1000);
});

test('so is one whose names are indexes', () => {
  const path = folder.write('indexes.csv', csv(['k'], 50_000));
  expect(outcome(`query('SELECT k AS "1000" FROM t', { t })`, path)).toMatch(/^limit: The result is too large/);
});

test.each([
  ['shallow', '{"a":[{},{},{},{},{},{},{},{}]}'],
  ['deep', `{"a":[[[[[[[[${range(40, () => '{}')}]]]]]]]]}`],
])('%s JSON that is loaded under a limit above the heap is a limit error', (_, row) => {
  const path = folder.write('nested.jsonl', `${row}\n`.repeat(9e6 / row.length));
  expect(outcome("load(t, { memoryLimit: '8GB' })", path)).toMatch(/^limit: .*heap/);
});

test.runIf(process.platform === 'linux')('a stream that is dropped frees its files when it is collected', () => {
  const path = folder.write('long.csv', `v\n${range(300_000, (i) => `x${i}`).join('\n')}\n`);
  const code = `import { readdirSync, readlinkSync } from 'node:fs';
    import { setTimeout } from 'node:timers/promises';
    import { file, stream } from 'bykey';
    const [path, tempDir] = process.argv.slice(1);
    const isOurs = (fd) => { try { return readlinkSync('/proc/self/fd/' + fd).startsWith(tempDir); } catch {} };
    const open = () => readdirSync('/proc/self/fd').filter(isOurs).length;
    const options = { memoryLimit: '1MB', tempDir, signal: new AbortController().signal };
    const begin = (sql) => stream(sql, { t: file(path) }, options);
    const { next } = begin('SELECT v FROM t');
    await next();
    let others = ['SELECT v FROM t', 'SELECT v FROM t ORDER BY v', 'SELECT v FROM t'].map(begin);
    await Promise.all([others[0].next(), others[1].next(), others[2].columns]);
    const before = open();
    others = undefined;
    for (let i = 0; i < 100 && open() > 1; i++) await setTimeout(20, gc());
    const after = open();
    let rows = 1;
    while (!(await next()).done) rows++;
    console.log(JSON.stringify([before, after, rows]));`;
  expect(alone(['--expose-gc'], code, path, folder.path)).toEqual([4, 1, 300_000]);
});

test.each([1, 4])('just over 100,000 JSON keys are refused, in %d partitions', async (partitions) => {
  const row = (i) => `{${range(50, (key) => `"k${50 * i + key}":1`)}}\n`;
  const t = file(folder.write('keys.jsonl', range(2010, row).join('')));
  await expect(query('SELECT * FROM t', { t }, { memoryLimit: '256MB', partitions })).rejects.toMatchObject({
    code: 'limit',
    message: expect.stringContaining('100,000 different keys'),
  });
});

test('a stream is disposable', async () => {
  const rows = stream('SELECT v FROM t', { t: file(folder.write('used.csv', `v\n${'x\n'.repeat(500_000)}`)) });
  await rows.next();
  await rows[Symbol.asyncDispose]();
  expect(openFilesIn(folder.path)).toEqual([]);
  expect(await rows.next()).toEqual({ done: true, value: undefined });
});
