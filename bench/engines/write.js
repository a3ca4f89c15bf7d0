// Copies a table to a Parquet file, with bykey or with DuckDB.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export function prepare({ path, threads, options }) {
  return async (sql) => {
    const folder = mkdtempSync(join(tmpdir(), 'bykey-bench-'));
    const target = join(folder, 'copy.parquet');
    try {
      if (!options?.duckdb) {
        const { file, write } = await import('bykey');
        return [{ rows: (await write(sql, { t: file(path) }, target, { threads })).rowCount }];
      }
      const { connect, literal } = await import('./duckdb.js');
      const copy = `COPY (${sql.replace('FROM t', () => `FROM ${literal(path)}`)}) TO ${literal(target)}`;
      return [{ rows: (await (await connect({ threads: String(threads) })).run(copy)).rowsChanged }];
    } finally {
      rmSync(folder, { recursive: true });
    }
  };
}
