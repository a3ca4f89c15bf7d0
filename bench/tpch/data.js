// The tables and queries that are derived from TPC-H. DuckDB's extension makes both, once, beside the other inputs.
import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { pythonWith } from '../../scripts/python.js';
import { folder } from '../data.js';

const PACKAGES = ['duckdb==1.5.5', 'duckdb-extension-tpch==1.5.5'];
const TABLES = ['customer', 'lineitem', 'nation', 'orders', 'part', 'partsupp', 'region', 'supplier'];

const GENERATE = `
import json, os, pathlib, sys, duckdb, duckdb_extension_tpch
scale, target, *tables = sys.argv[1:]
os.chdir(target)
connection = duckdb.connect()
connection.load_extension(str(next(pathlib.Path(duckdb_extension_tpch.__path__[0]).rglob('*.duckdb_extension'))))
connection.execute(f'CALL dbgen(sf = {float(scale)})')
for table in tables:
    connection.execute(f"COPY {table} TO '{table}.parquet' (FORMAT parquet)")
queries = connection.execute("SELECT 'q' || query_nr, query FROM tpch_queries()").fetchall()
pathlib.Path('queries.json').write_text(json.dumps(dict(queries)))
`;

/** The path of each table's Parquet file, and the SQL of each query, both by name. */
export function tpch(scale) {
  const target = join(folder, `tpch-${scale}`);
  if (!existsSync(target)) {
    console.error(`Generating ${target}`);
    mkdirSync(`${target}.part`, { recursive: true });
    pythonWith(PACKAGES, GENERATE, String(scale), `${target}.part`, ...TABLES);
    renameSync(`${target}.part`, target);
  }
  return {
    paths: Object.fromEntries(TABLES.map((name) => [name, join(target, `${name}.parquet`)])),
    queries: JSON.parse(readFileSync(join(target, 'queries.json'), 'utf8')),
  };
}
