import type { LoadedTable } from './library/loaded-table';
import type { ExplainOptions, LoadOptions, QueryOptions, SyncOptions } from './library/options';
import * as library from './library/query';
import type { RowStream } from './library/results/row-stream';
import type { ResultRow, Rows } from './library/results/rows';
import type { Destination } from './library/results/sinks';
import type { QueryPlan } from './library/statement';
import type { SyncTable, Table, Tables } from './library/tables';
import type { MaterializeOptions, View } from './library/view/materialize';
import { openView } from './library/view/open';
import type { WriteOptions, Written } from './library/write';
import * as writing from './library/write';
import { portableHost } from './runtime/host';

export { BykeyError, type ErrorCode } from './data/errors';
export type { ColumnType } from './data/types/type';
export { checkAggregate } from './functions/user/check';
export { defineAggregate, type FunctionDefinition } from './functions/user/define';
export type { Engine } from './library/backends/engine';
export { file } from './library/file';
export type { ColumnInfo, Progress } from './library/options';
export type { RowStream } from './library/results/row-stream';
export type { PlanNode } from './planner/context';
export type { FileOptions } from './sources/files/file';
export type {
  ExplainOptions,
  LoadedTable,
  LoadOptions,
  QueryOptions,
  QueryPlan,
  Rows,
  SyncOptions,
  Table,
  WriteOptions,
};

/**
 * Runs a query and returns all its rows.
 *
 * @example
 * await query('SELECT key, SUM(v) AS total FROM t GROUP BY key', { t: [{ key: 'a', v: 1 }, { key: 'a', v: 3 }] });
 * // [{ key: 'a', total: 4 }]
 */
export function query<Row = ResultRow>(sql: string, tables?: Tables, options?: QueryOptions): Promise<Rows<Row>> {
  return library.query(portableHost, sql, tables, options);
}

/**
 * Runs a query on arrays, iterables and loaded tables, on the calling thread and without waiting.
 *
 * @example
 * querySync('SELECT AVG(v) AS mean FROM t', { t: [{ v: 1 }, { v: 3 }] }); // [{ mean: 2 }]
 */
export function querySync<Row = ResultRow>(sql: string, tables?: Tables<SyncTable>, options?: SyncOptions): Rows<Row> {
  return library.querySync(portableHost, sql, tables, options);
}

/**
 * Runs a query as fast as its rows are read, so that the result may be of any size. Leaving the loop ends the query.
 *
 * @example
 * for await (const row of stream('SELECT user, COUNT(*) FROM t GROUP BY user', { t: file('logs/*.csv.gz') })) {
 *   console.log(row);
 * }
 */
export function stream<Row = ResultRow>(sql: string, tables?: Tables, options?: QueryOptions): RowStream<Row> {
  return library.stream(portableHost, sql, tables, options);
}

/**
 * Shows how a query runs, and why its operator was chosen. With `analyze`, the query runs and each step is measured.
 *
 * @example
 * console.log(String(await explain('SELECT key, MEDIAN(v) FROM t GROUP BY key', { t: rows }, { analyze: true })));
 */
export function explain(sql: string, tables?: Tables, options?: ExplainOptions): Promise<QueryPlan> {
  return library.explain(portableHost, sql, tables, options);
}

/**
 * Reads a table into columns in memory, for many quick queries.
 *
 * @example
 * const t = await load(file('sales.csv'));
 * querySync('SELECT region, SUM(amount) FROM t GROUP BY region', { t });
 */
export function load(table: Table, options?: LoadOptions): Promise<LoadedTable> {
  return library.load(portableHost, table, options);
}

/**
 * Runs a query and writes its result to a path or a stream, as fast as that takes it. A path is replaced only on success.
 *
 * @example
 * await write('SELECT region, SUM(amount) FROM t GROUP BY region', { t: file('sales.csv') }, 'totals.parquet');
 */
export function write(sql: string, tables: Tables, destination: Destination, options?: WriteOptions): Promise<Written> {
  return writing.write(portableHost, sql, tables, destination, options);
}

/**
 * Runs a query and returns its result as an Arrow IPC stream, with no object made for a row.
 *
 * @example
 * const bytes = await queryArrow('SELECT key, SUM(v) FROM t GROUP BY key', { t: rows });
 */
export function queryArrow(sql: string, tables?: Tables, options?: QueryOptions): Promise<Uint8Array<ArrayBuffer>> {
  return writing.queryArrow(portableHost, sql, tables, options);
}

/**
 * Keeps the answer to a grouped query up to date. The one table that is not given is the one that grows.
 *
 * @example
 * const view = await materialize('SELECT region, AVG(ms) AS mean FROM events GROUP BY region');
 * await view.add([{ region: 'eu', ms: 12 }]);
 * await view.rows(); // [{ region: 'eu', mean: 12 }]
 */
export function materialize<Row = ResultRow>(
  sql: string,
  tables?: Tables,
  options?: MaterializeOptions,
): Promise<View<Row>> {
  return openView(portableHost, sql, tables, options);
}

export type { MaterializeOptions, View };
