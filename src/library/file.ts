import { type FileInput, type FileOptions, FileSource } from '../sources/files/file';
import { openLazily } from '../sources/files/open-lazily';
import { fileOpeners } from './tables';

/**
 * A table in CSV, JSON, JSON Lines, Parquet, Arrow or workbook files, on disk, on the web or in memory.
 *
 * @example
 * await query('SELECT region, SUM(amount) FROM t GROUP BY region', { t: file('sales/*.csv.gz') });
 */
export function file(source: FileInput, options?: FileOptions): FileSource {
  const table = new FileSource(source, options);
  fileOpeners.set(table, openLazily);
  return table;
}
