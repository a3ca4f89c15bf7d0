// The 22 queries that are derived from TPC-H, over Parquet files, in one process that also holds DuckDB. Each query
// reads its files anew every time. It is given a job as JSON, and fails if an answer differs from DuckDB's.
import { file, query } from 'bykey';
import { connect, literal } from '../engines/duckdb.js';
import { randomFrom } from '../random.js';
import { tpch } from './data.js';

const { scale, runs, threads, only } = JSON.parse(process.argv[2]);
const TARGETS = { mean: 2.5, worst: 6, shuffled: 2 };
const LITTLE_MEMORY = '128MB';
const SHUFFLES = 2;

const { paths, queries } = tpch(scale);
const tables = Object.fromEntries(Object.entries(paths).map(([name, path]) => [name, file(path)]));
const duckdb = await connect({ threads: String(threads) });
for (const [name, path] of Object.entries(paths)) await duckdb.run(`CREATE VIEW ${name} AS FROM ${literal(path)}`);

const askDuckDB = async (sql) => (await duckdb.runAndReadAll(sql)).getRowsJS();
const askBykey = async (sql, options) => (await query(sql, tables, { threads, ...options })).map(Object.values);

const random = randomFrom(22);
const shuffled = (sql) =>
  sql.replace(/(?<=FROM\s+)\w+(?: \w+)?(?:,\s+\w+(?: \w+)?)+(?=\s+WHERE)/g, (list) => {
    const keyed = list.split(/,\s+/).map((table) => [random(), table]);
    return keyed.sort(([a], [b]) => a - b).map(([, table]) => table);
  });

/** Rows must come in the same order. Only a quotient may differ, in its last digits. */
function check(title, rows, expected) {
  const isSame = (a, b) =>
    typeof b === 'string' || b === null ? a === b : Math.abs(Number(a) - Number(b)) <= 1e-12 * Math.abs(Number(b));
  const at = expected.findIndex((row, i) => !row.every((value, column) => isSame(rows[i]?.[column], value)));
  if (at >= 0) throw new Error(`${title}: row ${at + 1} is ${rows[at]}, and DuckDB's is ${expected[at]}`);
  if (rows.length !== expected.length)
    throw new Error(`${title}: ${rows.length} rows, and DuckDB has ${expected.length}`);
}

const results = [];
for (const [name, sql] of Object.entries(queries).filter(([name]) => name.match(only))) {
  const expected = await askDuckDB(sql);
  const texts = [...new Set([sql, ...Array.from({ length: SHUFFLES }, () => shuffled(sql))])];
  for (const text of texts) check(name, await askBykey(text), expected);
  const contenders = [() => askDuckDB(sql), ...texts.map((text) => () => askBykey(text))];
  const times = contenders.map(() => []);
  for (let run = 0; run < runs; run++) {
    for (const [i, ask] of contenders.entries()) {
      const start = performance.now();
      await ask();
      times[i].push(performance.now() - start);
    }
  }
  check(`${name} in ${LITTLE_MEMORY}`, await askBykey(sql, { memoryLimit: LITTLE_MEMORY }), expected);
  const [theirs, ...ours] = times.map((own) => own.sort((a, b) => a - b)[runs >> 1]);
  const result = { ratio: ours[0] / theirs, spread: Math.max(...ours) / Math.min(...ours) };
  results.push(result);
  const figures = `bykey ${ours[0].toFixed(0)} ms | duckdb ${theirs.toFixed(0)} ms (ratio ${result.ratio.toFixed(2)})`;
  console.log(`tpch ${name}: ${figures} | FROM shuffled: within ${result.spread.toFixed(2)}`);
}

const measured = {
  mean: Math.exp(results.reduce((sum, { ratio }) => sum + Math.log(ratio), 0) / results.length),
  worst: Math.max(...results.map(({ ratio }) => ratio)),
  shuffled: Math.max(...results.map(({ spread }) => spread)),
};
const against = (key) =>
  `${measured[key].toFixed(2)} (target ${TARGETS[key]}${measured[key] > TARGETS[key] ? ', missed' : ''})`;
if (results.length > 0) {
  console.log(`tpch at scale ${scale}: ${results.length} answers equal DuckDB's, also in ${LITTLE_MEMORY}`);
  console.log(
    `tpch geometric mean: ${against('mean')} | worst: ${against('worst')} | FROM shuffled: ${against('shuffled')}`,
  );
}
