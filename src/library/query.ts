import { withCaret } from '../data/caret';
import { BykeyError } from '../data/errors';
import { runSync, type Task } from '../data/flow';
import { isRecord } from '../data/option-rules';
import { zoneOption } from '../data/zones';
import { Driver } from '../runtime/driver';
import type { Host } from '../runtime/host';
import type { BinaryFormat } from '../writers/formats';
import { tablesNow } from './arguments';
import { LOADING, loadTable } from './load';
import type { LoadedTable } from './loaded-table';
import type { ColumnInfo, ExplainOptions, LoadOptions, QueryOptions, SyncOptions } from './options';
import { ResultStream } from './results/result-stream';
import type { RowStream } from './results/row-stream';
import { rowStream } from './results/row-stream';
import { allRows, cellsOf, type Rows } from './results/rows';
import type { Mode } from './session';
import { Session } from './session';
import { type QueryPlan, Statement } from './statement';
import type { Table, Tables } from './tables';
import { encodeBinary } from './write';

export async function query<Row>(
  host: Host,
  sql: string,
  tables: Tables = {},
  options: QueryOptions = {},
): Promise<Rows<Row>> {
  const session = new Session(host, options, {});
  return (await runAndClose(session, sql, rowsOf(sql, tablesNow(tables), session))) as Rows<Row>;
}

export function querySync<Row>(host: Host, sql: string, tables: Tables = {}, options: SyncOptions = {}): Rows<Row> {
  const session = new Session(host, options, { sync: true });
  try {
    return runSync(rowsOf(sql, tables, session), options.signal) as Rows<Row>;
  } catch (error) {
    throw withCaret(error, sql);
  } finally {
    // A synchronous call opens nothing that needs waiting, so it is all closed when `close` returns.
    void session.close();
  }
}

export function stream<Row>(host: Host, sql: string, tables: Tables = {}, options: QueryOptions = {}): RowStream<Row> {
  const result = new ResultStream(sql, tables, () => new Session(host, options, {}));
  return rowStream(result, options?.signal);
}

/** A result for printing: batches of rows of cells that have lost no digits, and afterwards the plan that ran. */
export function streamCells(
  host: Host,
  sql: string,
  tables: Tables,
  { fileOptions, hooks, network, ...options }: QueryOptions & Pick<Mode, 'fileOptions' | 'hooks' | 'network'>,
): AsyncIterable<unknown[][]> & {
  readonly columns: Promise<readonly ColumnInfo[]>;
  plan(): QueryPlan | undefined;
  /** The same result as a file, in place of its cells. */
  encoded(format: BinaryFormat, note: (message: string) => void): AsyncIterable<Uint8Array>;
} {
  const result = new ResultStream(
    sql,
    tables,
    () => new Session(host, options, { fileOptions, hooks, network, measures: true }),
  );
  return {
    get columns() {
      return result.columns();
    },
    plan: () => result.plan(),
    encoded: (format, note) => encodeBinary(result, format, { note }),
    [Symbol.asyncIterator]: () => result.map((batch, fields) => cellsOf(batch, fields, zoneOption(options.timeZone))),
  };
}

export async function explain(
  host: Host,
  sql: string,
  tables: Tables = {},
  options: ExplainOptions = {},
): Promise<QueryPlan> {
  const session = new Session(host, options, {});
  const given = tablesNow(tables);
  function* explained(): Task<QueryPlan> {
    return yield* (yield* Statement.open(sql, given, session)).explain(session.options.analyze);
  }
  return runAndClose(session, sql, explained());
}

export async function load(host: Host, table: Table, options: LoadOptions = {}): Promise<LoadedTable> {
  if (!isRecord(options)) throw new BykeyError('input', 'The options of load() must be an object.');
  const { types }: LoadOptions = options;
  const session = new Session(host, { ...options, types: types && { [LOADING]: types } }, {});
  if (session.options.engine)
    throw new BykeyError('unsupported', 'load keeps a table in this process, so it takes no engine.');
  return runAndClose(session, '', loadTable(table, session));
}

function* rowsOf(sql: string, tables: Tables, session: Session): Task<Rows> {
  return yield* (yield* Statement.open(sql, tables, session)).collect((fields, rows) => allRows(fields, rows, session));
}

export async function runAndClose<T>(session: Session, sql: string, task: Task<T>): Promise<T> {
  try {
    return await new Driver(session.options.signal).run(task);
  } catch (error) {
    throw withCaret(error, sql);
  } finally {
    await session.close();
  }
}
