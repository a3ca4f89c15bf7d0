import { DuckDBInstance } from '@duckdb/node-api';

export const literal = (text) => `'${text.replaceAll("'", "''")}'`;

export async function connect(options) {
  return (await DuckDBInstance.create(':memory:', options)).connect();
}

export async function prepare({ mode, data, path, threads, options }) {
  const connection = await connect({ threads: String(options?.threads ?? threads) });
  const source =
    data === 'weather.txt'
      ? `read_csv(${literal(path)}, header = false, names = ['name', 'temperature'])`
      : literal(path);
  if (mode === 'warm') await connection.run(`CREATE TABLE t AS FROM ${source}`);
  // A view would have DuckDB sample the file twice.
  const text = (sql) => (mode === 'warm' ? sql : sql.replace('FROM t', () => `FROM ${source}`));
  return async (sql) => (await connection.runAndReadAll(text(sql))).getRowObjects();
}
