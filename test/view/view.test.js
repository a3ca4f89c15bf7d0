import { file, load, materialize, query } from 'bykey';
import { describe, expect, test } from 'vitest';
import { failure, openFilesIn, range, scratchFolder } from '../library/support.js';

const [folder, scratch] = [scratchFolder(), scratchFolder()];
const sites = [
  { site: 1, region: 'eu' },
  { site: 2, region: 'us' },
  { site: 3, region: 'eu' },
];
const events = range(60, (i) => ({
  site: i % 4,
  ms: (i * 7) % 23,
  tags: ['a', 'b', 'c'].slice(i % 3),
  req: { path: `/${i % 2}` },
}));

async function viewOf(sql, additions, tables, options) {
  const view = await materialize(sql, tables, options);
  for (const addition of additions) await view.add(addition);
  return view;
}

const valuesOf = async (view) => (await view.rows()).map(Object.values);

describe('queries', () => {
  test.for([
    'SELECT region, AVG(ms) AS mean FROM t JOIN sites USING (site) GROUP BY region ORDER BY mean DESC',
    'SELECT region, COUNT(*) FROM t LEFT JOIN sites USING (site) GROUP BY ALL ORDER BY ALL',
    'SELECT region, COUNT(*) FROM sites JOIN t USING (site) GROUP BY ALL ORDER BY ALL',
    'SELECT b.site, SUM(ms) FROM sites a, t, sites b WHERE a.site = t.site AND a.region = b.region GROUP BY 1 ORDER BY 1',
    'SELECT tag, SUM(ms) FROM t, UNNEST(tags) AS u(tag) WHERE ms > 3 GROUP BY tag HAVING COUNT(*) > 20 ORDER BY tag',
    'SELECT req.path, MAX(ms) FROM t GROUP BY ALL ORDER BY ALL',
    'SELECT site, SUM(ms) / SUM(SUM(ms)) OVER () AS share FROM t GROUP BY site ORDER BY share, site LIMIT 2',
    'SELECT MAX(n) FROM (SELECT ms, COUNT(*) AS n FROM t GROUP BY ms)',
    'SELECT site, COUNT(DISTINCT ms) FROM t GROUP BY site ORDER BY site',
    'SELECT COUNT(*) FROM t WHERE site IN (SELECT site FROM sites)',
    'WITH g AS (SELECT site, SUM(ms) AS s FROM t GROUP BY site) SELECT site FROM g WHERE s > (SELECT AVG(s) FROM g) ORDER BY 1',
    'SELECT region, n FROM sites LEFT JOIN (SELECT site, COUNT(*) AS n FROM t GROUP BY site) USING (site) ORDER BY ALL',
    'SELECT site, ms % 2 AS odd, SUM(ms) FROM t GROUP BY ROLLUP (site, odd) ORDER BY ALL',
  ])('%s', async (sql) => {
    const view = await viewOf(sql, [events.slice(0, 7), [], events.slice(7, 40).values()], { sites });
    const other = await viewOf(sql, [events.slice(40)], { sites });
    await view.merge(await other.save());
    expect(await view.rows()).toEqual(await query(sql, { t: events, sites }));
  });

  test.for([
    ['SELECT site FROM t', /does not group/],
    ['SELECT COUNT(*) FROM (SELECT * FROM t LIMIT 3)', /LIMIT/],
    ['SELECT MAX(r) FROM (SELECT RANK() OVER (ORDER BY ms) AS r FROM t)', /window/],
    ['SELECT COUNT(*) FROM t a JOIN t b USING (site)', /more than once/],
    ['SELECT region, COUNT(ms) FROM sites LEFT JOIN t USING (site) GROUP BY region', /partner/],
    ['SELECT COUNT(*) FROM sites WHERE site IN (SELECT site FROM t)', /partner|subquery/],
    ["SELECT COUNT(*) FROM t WHERE at > NOW() - INTERVAL '1 hour'", /time of the query/],
  ])('%s is refused', async ([sql, why]) => {
    const error = await failure(materialize(sql, { sites }));
    expect([error.code, error.message]).toEqual(['unsupported', expect.stringMatching(why)]);
  });

  test('just one table is left out', async () => {
    expect((await failure(materialize('SELECT COUNT(*) FROM a, b'))).message).toMatch(/"a" and "b"|'a' and 'b'/);
    expect((await failure(materialize('SELECT COUNT(*) FROM sites', { sites }))).message).toMatch(/every table/);
  });

  test('a column that no addition has had is an error', async () => {
    const view = await viewOf('SELECT site, SUM(mss) FROM t GROUP BY site', [events]);
    expect((await failure(view.rows())).code).toBe('name');
  });

  test('explain says what is kept', async () => {
    const explained = async (call) => String(await (await viewOf(`SELECT ${call} FROM t`, [events])).explain());
    expect(await explained('AVG(ms)')).toMatch(/grows with the groups alone/);
    expect(await explained('MEDIAN(ms)')).toMatch(/APPROX_QUANTILE.*keeps every value of MEDIAN\(ms\)/s);
  });
});

describe('additions', () => {
  const SQL = 'SELECT k, SUM(x), MIN(x), COUNT(x) FROM t GROUP BY k ORDER BY k';

  test('may be any kind of table', async () => {
    async function* later() {
      yield { k: 'a', x: 8 };
    }
    const view = await viewOf(SQL, [
      file(folder.write('a.csv', 'x,k\n1,a\n')),
      file(folder.write('a.jsonl', '{"k":"a","x":2,"y":0}\n')),
      await load([{ K: 'a', X: 4 }]),
      later(),
      [{ k: 'b' }],
    ]);
    expect(await valuesOf(view)).toEqual([
      ['a', 15, 1, 4],
      ['b', null, null, 0],
    ]);
  });

  test.for([
    ['NULLs, then numbers', [null], [1.5, 2]],
    ['numbers, then NULLs', [1.5, 2], [null]],
    ['integers, then a bigint', [1, 2], [2n ** 70n]],
    ['a bigint, then integers', [2n ** 70n], [1, 2]],
  ])('widen: %s', async ([, ...parts]) => {
    const additions = parts.map((part) => part.map((x) => ({ k: x, x })).concat(part.map((x) => ({ k: null, x }))));
    const expected = await query(SQL, { t: additions.flat() });
    expect(await (await viewOf(SQL, additions)).rows()).toEqual(expected);
    const merged = await materialize(SQL);
    for (const addition of additions) await merged.merge(await (await viewOf(SQL, [addition])).save());
    expect(await merged.rows()).toEqual(expected);
  });

  test('dates widen to timestamps, and codes stay text', async () => {
    const files = ['k,x\nA1,2024-01-02\n', 'k,x\n17,2024-01-01 10:00:00\n'].map((text, i) =>
      file(folder.write(`d${i}.csv`, text)),
    );
    const view = await viewOf('SELECT MIN(k), MIN(x), MAX(x) FROM t', files);
    expect(await valuesOf(view)).toEqual([['17', new Date('2024-01-01T10:00Z'), new Date('2024-01-02')]]);
  });

  test.for(['x::TEXT', 'TYPEOF(x)'])('a wider type that would have changed an earlier %s is refused', async (key) => {
    const sql = `SELECT ${key}, COUNT(*) FROM t GROUP BY 1`;
    const [days, times] = ['2024-01-02', '2024-01-02 10:00:00'].map((x) => file(Buffer.from(`x\n${x}\n`)));
    const [narrow, wide] = [await viewOf(sql, [days]), await viewOf(sql, [times])];
    const [ofNarrow, ofWide] = [await narrow.save(), await wide.save()];
    for (const change of [narrow.add(times), narrow.merge(ofWide), wide.merge(ofNarrow)].map(failure))
      expect((await change).message).toMatch(/was date .* now timestamp/);
  });

  test('text where numbers were is an error that names the cure', async () => {
    const sql = 'SELECT k, MIN(x) FROM t GROUP BY k';
    const view = await viewOf(sql, [[{ k: 1, x: 1 }]]);
    const other = await viewOf(sql, [[{ k: 1, x: 'one' }]]);
    for (const change of [view.add([{ k: 'one', x: 0 }]), view.merge(await other.save())]) {
      expect(await failure(change)).toMatchObject({ code: 'type', message: expect.stringContaining('types option') });
    }
    expect(await valuesOf(view)).toEqual([[1, 1]]);
  });

  test('are all or nothing', async () => {
    const pushed = (all, ...more) => {
      all.push(...more);
      return all;
    };
    const list = {
      returns: 'json',
      zero: () => [],
      merge: (a, b) => pushed(a, ...b),
      add: pushed,
    };
    const checked = (x) => (x < 0 ? x.no.such : x);
    const view = await viewOf(
      'SELECT list(checked(x)), COUNT(*) FROM t',
      [[{ x: 1 }]],
      {},
      { functions: { list, checked } },
    );
    const good = range(20_000, () => ({ x: 2 }));
    const abort = new AbortController();
    function* aborting() {
      yield* good;
      abort.abort();
      yield* good;
    }
    await failure(view.add([...good, { x: -1 }]));
    await failure(view.add(file(folder.write('bad.csv', `x,y\n${'2,2\n'.repeat(40_000)}2,3,4\n`))));
    await failure(view.add(aborting(), { signal: abort.signal }));
    await view.add([{ x: 3 }]);
    (await valuesOf(view))[0][0].push('the caller’s own');
    expect(await valuesOf(view)).toEqual([[[1, 3], 2]]);
  });

  test('that overlap take effect in the order made', async () => {
    const view = await materialize("SELECT STRING_AGG(x, '') FROM t");
    async function* slow() {
      await new Promise((resolve) => setTimeout(resolve, 20));
      yield { x: 'a' };
    }
    const buffer = [{ x: 'b' }];
    const calls = [view.add(slow()), valuesOf(view), view.add(buffer), valuesOf(view), view.close()];
    buffer.length = 0;
    expect(await Promise.all(calls)).toEqual([undefined, [['a']], undefined, [['ab']], undefined]);
    expect((await failure(view.rows())).message).toMatch(/closed/);
  });

  test('do not make the state grow', async () => {
    const rows = range(3000, (i) => ({ k: i % 100, x: i }));
    const [once, often] = await Promise.all(
      [1, 50].map(async (times) =>
        (
          await viewOf(
            SQL,
            range(times, () => rows),
          )
        ).save(),
      ),
    );
    expect(often.length).toBe(once.length);
  });

  test('spill under a memory limit, on any number of threads', async () => {
    const sql = 'SELECT COUNT(*), SUM(n), SUM(m) FROM (SELECT k, COUNT(*) AS n, MEDIAN(x) AS m FROM t GROUP BY k)';
    const files = range(3, (part) =>
      folder.write(
        `big${part}.csv`,
        `k,x\n${range(150_000, (i) => `user${(i * 7 + part) % 200_000}@example.com,${i % 10}\n`).join('')}`,
      ),
    );
    const { path: tempDir } = scratch;
    const view = await viewOf(
      sql,
      files.slice(0, 2).map((path) => file(path)),
      {},
      { memoryLimit: '8MB', threads: 2, tempDir },
    );
    if (process.platform === 'linux') expect(openFilesIn(tempDir)).toHaveLength(1);
    await view.merge(await (await viewOf(sql, [file(files[2])], {}, { threads: 1 })).save());
    expect(await view.rows()).toEqual(await query(sql, { t: file(files) }));
    await view.close();
    expect(openFilesIn(tempDir)).toEqual([]);
  });
});
