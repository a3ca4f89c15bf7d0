import type { ColumnInfo } from '../options';
import type { ResultStream } from './result-stream';
import { objectsOf, type ResultRow } from './rows';

declare global {
  // As Node's own types declare it, for programs that have neither those nor TypeScript's newest library.
  interface SymbolConstructor {
    readonly asyncDispose: unique symbol;
  }
}

/** Rows as they are computed. */
export interface RowStream<Row = ResultRow> extends AsyncIterableIterator<Row> {
  /** Asking for the columns starts the query. */
  readonly columns: Promise<readonly ColumnInfo[]>;
  /** Ends the query, for `await using`. */
  [Symbol.asyncDispose](): Promise<void>;
}

/** Where the platform has no such symbol, compilers use this registered one. */
const DISPOSE: typeof Symbol.asyncDispose = Symbol.asyncDispose ?? (Symbol.for('Symbol.asyncDispose') as never);

/** Ends the query of a stream that nobody can read any more. */
const dropped = new FinalizationRegistry<ResultStream>((result) => void result.close().catch(() => {}));

/** A result's batches, row by row. An async generator would be shorter, but costs several promises for each row. */
export function rowStream<Row>(result: ResultStream, signal: AbortSignal | undefined): RowStream<Row> {
  const batches = result.map(objectsOf);
  let rows: ResultRow[] = [];
  let position = 0;
  let refill: Promise<boolean> | undefined;
  // Every method holds `batches`, so a caller that keeps only `next` keeps the query too.
  dropped.register(batches, result);

  async function close(): Promise<void> {
    position = rows.length;
    await batches.return();
    await result.close();
  }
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
      await close();
      return { done: true, value: undefined };
    },
    [DISPOSE]: close,
  };
}
