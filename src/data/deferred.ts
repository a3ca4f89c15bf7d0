import { type Batch, takeBatch } from './batch';
import type { Column } from './column';
import { take, takeIntegers } from './rearrange';

/**
 * A batch whose columns are still encoded, so that rows which a filter drops are never decoded. A reader gives one
 * only if it is asked to, and it is valid until that reader's next. It has no `columns`: use the functions below.
 */
export interface DeferredBatch extends Batch {
  readonly width: number;
  /** Some rows of a column, or all. Only the last call for a column is `final`; the others are valid no longer than the batch. */
  decode(position: number, rows: Int32Array | undefined, final: boolean): Column;
}

export function deferred(length: number, width: number, decode: DeferredBatch['decode']): DeferredBatch {
  return { length, columns: [], width, decode };
}

export function isDeferred(batch: Batch): batch is DeferredBatch {
  return 'decode' in batch;
}

/** Some rows, or all, of one column of any batch. */
export function columnAt(batch: Batch, position: number, rows?: Int32Array, final = false): Column {
  if (isDeferred(batch)) return batch.decode(position, rows, final);
  return rows ? take(batch.columns[position], rows) : batch.columns[position];
}

/** Some rows, or all, of any batch, as an ordinary one. */
export function decoded(batch: Batch, rows?: Int32Array): Batch {
  if (!isDeferred(batch)) return rows ? takeBatch(batch, rows) : batch;
  const columns: Column[] = [];
  for (let position = 0; position < batch.width; position++) columns.push(batch.decode(position, rows, true));
  return { length: (rows ?? batch).length, columns };
}

/** Some rows of any batch, which stay deferred if they are. */
export function thinned(batch: Batch, rows: Int32Array): Batch {
  if (!isDeferred(batch)) return takeBatch(batch, rows);
  return deferred(rows.length, batch.width, (at, some, final) =>
    batch.decode(at, some ? takeIntegers(rows, some) : rows, final),
  );
}
