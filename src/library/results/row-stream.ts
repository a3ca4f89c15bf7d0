import type { ColumnInfo } from '../options';
import type { ResultStream } from './result-stream';
import { objectsOf, type ResultRow } from './rows';

/** Rows as they are computed. */
export interface RowStream<Row = ResultRow> extends AsyncIterableIterator<Row> {
  /** Asking for the columns starts the query. */
  readonly columns: Promise<readonly ColumnInfo[]>;
}

/** A result's batches, row by row. An async generator would be shorter, but costs several promises for each row. */
export function rowStream<Row>(result: ResultStream, signal: AbortSignal | undefined): RowStream<Row> {
  const batches = result.map(objectsOf);
  let rows: ResultRow[] = [];
  let position = 0;
  let refill: Promise<boolean> | undefined;
  return {
    get columns() {
      return result.columns();
    },
    [Symbol.asyncIterator]() {
      return this;
    },
    async next() {
      if (position < rows.length && signal?.aborted) position = rows.length;
      while (position === rows.length) {
        refill ??= batches.next().then(({ done, value }) => {
          [rows, position, refill] = [done ? [] : value, 0, undefined];
          return !done;
        });
        if (!(await refill)) return { done: true, value: undefined };
      }
      return { done: false, value: rows[position++] as Row };
    },
    async return() {
      position = rows.length;
      await batches.return();
      await result.close();
      return { done: true, value: undefined };
    },
  };
}
