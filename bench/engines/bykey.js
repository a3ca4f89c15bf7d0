import { file, load, query, querySync } from 'bykey';

/** Run before anything warm is timed, so that the engine's loops have met other types and shapes, as in a server. */
const VARIETY = [
  'SELECT flag, MIN(name), MAX(day), COUNT(DISTINCT big), STRING_AGG(name), SUM(x) FROM t GROUP BY flag',
  'SELECT big, x, SUM(big), AVG(x), MEDIAN(x), FIRST(name), VAR_POP(x) FROM t GROUP BY ROLLUP (big, x) ORDER BY 1, 2',
  'SELECT a.name, RANK() OVER (PARTITION BY a.flag ORDER BY b.day) FROM t a JOIN t b USING (name) WHERE a.x > 1',
];

export async function prepare({ mode, data, path, rows, threads, options }) {
  const { fileTypes, ...settings } = { threads, ...options };
  if (mode === 'warm') {
    const t = Array.from({ length: 5000 }, (_, i) => ({
      name: `n${i}`,
      x: i % 7 ? i / 3 : null,
      flag: i % 2 === 0,
      big: BigInt(i % 9),
      day: new Date(i * 1e8),
    }));
    for (const sql of [...VARIETY, ...VARIETY]) querySync(sql, { t });
  }
  if (data === 'objects') {
    const t = (await import('../objects.js')).objects(rows);
    return (sql) => querySync(sql, { t });
  }
  if (data === 'generator') {
    const { pairs } = await import('../data.js');
    async function* generate() {
      for (const row of pairs(rows)) yield row;
    }
    return (sql) => query(sql, { t: generate() }, settings);
  }
  const source = file(path, data === 'weather.txt' ? { columns: ['name', 'temperature'] } : { types: fileTypes });
  const t = mode === 'warm' ? await load(source) : source;
  return (sql) => query(sql, { t }, settings);
}
