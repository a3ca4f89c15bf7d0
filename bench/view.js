// What it costs to keep an answer up to date. bench/run.js starts it, with a job as JSON.
import { materialize } from 'bykey';
import { connect } from './engines/duckdb.js';

const { scale, runs, threads } = JSON.parse(process.argv[2]);
const ROWS = Math.round(scale * 1e7);
const SQL = 'SELECT k, COUNT(*) AS n, SUM(v) AS total, AVG(v) AS mean FROM t GROUP BY k';

const rowsFrom = (first, length, groups) =>
  Array.from({ length }, (_, i) => ({ k: ((first + i) * 7919) % groups, v: ((first + i) % 1009) / 8 }));

async function viewOf(rows, groups) {
  const view = await materialize(SQL, {}, { threads });
  for (let first = 0; first < rows; first += 1e5) await view.add(rowsFrom(first, Math.min(1e5, rows - first), groups));
  return view;
}

/** The mean, since it is now and then that an addition merges the states. */
async function timeOf(times, work) {
  for (let i = 0; i < 10; i++) await work(i);
  const start = performance.now();
  for (let i = 0; i < times; i++) await work(10 + i);
  return (performance.now() - start) / times;
}

const report = (title, [first, ms], [second, other]) =>
  console.log(
    `view ${title}: ${first} ${ms.toFixed(2)} ms | ${second} ${other.toFixed(2)} ms (ratio ${(ms / other).toFixed(3)})`,
  );

const times = runs * 20;
const additions = Array.from({ length: times + 10 }, (_, i) => rowsFrom(ROWS + i * 1000, 1000, 1e4));
const view = await viewOf(ROWS, 1e4);
const ours = await timeOf(times, async (i) => {
  await view.add(additions[i]);
  await view.rows();
});

const duckdb = await connect({ threads: String(threads) });
const all = ROWS + additions.length * 1000;
await duckdb.run(`CREATE TABLE t AS SELECT (i * 7919 % 10000)::INT AS k, i % 1009 / 8 AS v FROM range(${all}) r(i)`);
const ask = async (sql) => (await duckdb.runAndReadAll(sql)).getRowObjects();
const theirs = await timeOf(runs * 2, () => ask(SQL));
const textOf = (rows) => String(rows.map(({ k, n, total }) => [k, n, total].join()).sort());
if (textOf(await view.rows()) !== textOf(await ask(SQL))) throw new Error('The view and DuckDB answer differently.');
report('add 1,000 rows and read', ['bykey', ours], ['duckdb', theirs]);

const adding = [];
for (const groups of [ROWS / 10, 1e4]) {
  const large = await viewOf(ROWS / 10, groups);
  const more = Array.from({ length: 50 }, (_, i) => rowsFrom(i * 1000, 1000, groups));
  // So many that the larger view merges too.
  const ms = await timeOf(Math.ceil(groups / 1000) + 500, (i) => large.add(more[i % more.length]));
  adding.push([`${groups.toLocaleString('en')} groups`, ms]);
}
report('add 1,000 rows', ...adding);
