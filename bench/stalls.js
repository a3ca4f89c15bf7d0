// npm run bench:stalls -- [--rows N] [--threads N] [--only PATTERN]
// The longest time for which a query keeps the event loop from turning. The target is under 100 ms.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { root } from '../scripts/set-up.js';

// Only now has the package been built.
const { file, stream } = await import('bykey');

const QUERIES = {
  'ORDER BY a number': 'SELECT id4, v3 FROM t ORDER BY v3 OFFSET ?',
  'ORDER BY text': 'SELECT id3, v3 FROM t ORDER BY id3, v3 OFFSET ?',
  'ORDER BY, all columns': 'SELECT * FROM t ORDER BY v3 OFFSET ?',
  MEDIAN: 'SELECT MEDIAN(v3) FROM t',
  'MEDIAN of 5 groups': 'SELECT v1, MEDIAN(v3) FROM t GROUP BY v1',
  'MEDIAN of 10,000 groups': 'SELECT id4, id5, MEDIAN(v3) FROM t GROUP BY id4, id5',
  RANK: 'SELECT MAX(r) FROM (SELECT RANK() OVER (ORDER BY v3) AS r FROM t)',
  'RANK in 100 partitions': 'SELECT MAX(r) FROM (SELECT RANK() OVER (PARTITION BY id1 ORDER BY v3) AS r FROM t)',
};

const { values } = parseArgs({
  options: {
    rows: { type: 'string', default: '1e7' },
    threads: { type: 'string' },
    only: { type: 'string', default: '' },
  },
});
const rows = Number(values.rows);
const path = execFileSync(process.execPath, ['bench/generate.js', 'groupby.parquet', rows], {
  cwd: root,
  encoding: 'utf8',
});

/** On a busy machine the clock also counts the time for which others ran. Linux tells this thread's own. */
const OWN_TIME = '/proc/thread-self/schedstat';
const ownTime = existsSync(OWN_TIME)
  ? () => Number.parseInt(readFileSync(OWN_TIME, 'utf8'), 10) / 1e6
  : () => Number.NaN;
const clocks = () => [performance.now(), ownTime()];

for (const [name, sql] of Object.entries(QUERIES).filter(([name]) => name.match(values.only))) {
  const start = clocks();
  let [last, longest] = [start, [0, 0]];
  const tick = () => {
    const now = clocks();
    [last, longest] = [now, longest.map((ms, i) => Math.max(ms, now[i] - last[i]))];
  };
  const timer = setInterval(tick, 1);
  const params = sql.includes('?') ? [rows - 1] : undefined;
  const options = { memoryLimit: '1GB', threads: values.threads && Number(values.threads), params };
  for await (const _ of stream(sql, { t: file(path) }, options));
  clearInterval(timer);
  tick();
  const [stall, busy] = longest.map(Math.round);
  const [total, used] = last.map((ms, i) => ((ms - start[i]) / 1000).toFixed(1));
  console.log(`${name}: longest stall ${stall} ms (CPU ${busy} ms) in ${total} s (CPU ${used} s)`);
}
