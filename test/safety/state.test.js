import { file, load, query, querySync, stream } from 'bykey';
import { describe, expect, test } from 'vitest';
import { collect, range, scratchFolder } from '../library/support.js';

const folder = scratchFolder();
const CALLS = { query, querySync, stream: (...args) => collect(stream(...args)) };

describe.each(Object.keys(CALLS))('%s', (name) => {
  const run = CALLS[name];

  test.each([
    ['SELECT COALESCE(tags, []) AS v FROM t', (v) => v],
    ['SELECT ARRAY_AGG(COALESCE(tags, [])) AS v FROM t', (v) => v[1]],
    ['SELECT (SELECT []) AS v FROM t', (v) => v],
  ])('gives each row and each call its own constant: %s', async (sql, listIn) => {
    const ask = () => run(sql, { t: [{ tags: ['a'] }, { tags: null }, { tags: null }] });
    const rows = await ask();
    const expected = JSON.stringify(rows);
    listIn(rows.at(-1).v).push('private');
    expect(JSON.stringify(rows).split('private')).toHaveLength(2);
    expect(JSON.stringify(await ask())).toBe(expected);
  });

  test('never changes a loaded table through its result', async () => {
    const fresh = () => [{ doc: { list: [1], at: new Date(0) } }];
    const source = fresh();
    const t = await load(source);
    source[0].doc.list.push('from the source');
    const [{ doc, list }] = await run('SELECT doc, doc.list AS list FROM t', { t });
    doc.at.setTime(5);
    list.push('from a result');
    await run('SELECT grow(doc) FROM t', { t }, { functions: { grow: (value) => value.list.push('from a function') } });
    expect(await run('SELECT * FROM t', { t })).toEqual(fresh());
  });

  test("gives back the caller's own objects", async () => {
    const t = [{ doc: { a: 1 } }];
    expect((await run('SELECT doc FROM t', { t }))[0].doc).toBe(t[0].doc);
  });
});

test('arguments are read when the call is made', async () => {
  const paths = range(3, (i) => folder.write(`${i}.csv`, `v,w\n${i},x${i}\n`));
  const [list, nulls, tables, options] = [[], [], {}, { params: [0, []] }];
  const sql = 'SELECT v, w, ? AS p FROM t WHERE v IN (?)';
  const started = range(3, (i) => {
    [list[0], nulls[0], options.params[0], options.params[1][0]] = [paths[i], `x${i}`, i, i];
    tables.t = file(list, { nulls });
    return [query(sql, tables, options), stream(sql, tables, options)];
  });
  options.params = [];
  for (const [i, [rows, streamed]] of started.entries()) {
    const expected = [{ v: i, w: null, p: i }];
    expect([await rows, await collect(streamed)]).toEqual([expected, expected]);
  }
});
