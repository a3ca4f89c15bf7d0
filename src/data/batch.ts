import type { Memory } from './arrays';
import type { Column } from './column';
import { concat } from './concat';
import { slice, take } from './rearrange';

/** Some rows, column by column. It has a length even when it has no columns, as `COUNT(*)` needs none. */
export interface Batch {
  readonly length: number;
  readonly columns: readonly Column[];
}

/** The usual length: long enough to hide the cost of a call, short enough to stay in the processor's cache. */
export const BATCH_ROWS = 4096;

export function sliceBatch({ columns }: Batch, from: number, to: number): Batch {
  return { length: to - from, columns: columns.map((column) => slice(column, from, to)) };
}

export function takeBatch({ columns }: Batch, rows: Int32Array): Batch {
  const taken: Column[] = [];
  // A column that stands twice, as a key often does, is copied once.
  for (const column of columns)
    taken.push((columns.length < 64 && taken[columns.indexOf(column)]) || take(column, rows));
  return { length: rows.length, columns: taken };
}

/** One or more batches end to end. `places` and `memory` are as in {@link concat}. */
export function concatBatches(batches: readonly Batch[], places?: Int32Array, memory?: Memory): Batch {
  const joined: Column[] = [];
  for (const [i, column] of batches[0].columns.entries()) {
    const first = i < 64 ? batches[0].columns.indexOf(column) : i;
    const isRepeat = first < i && batches.every(({ columns }) => columns[first] === columns[i]);
    joined.push(
      isRepeat
        ? joined[first]
        : concat(
            batches.map(({ columns }) => columns[i]),
            places,
            memory,
          ),
    );
  }
  return { length: batches.reduce((sum, { length }) => sum + length, 0), columns: joined };
}

/** A long batch as batches of the usual length. */
export function* chunks(batch: Batch, rows = BATCH_ROWS): Generator<Batch, void, void> {
  for (let from = 0; from < batch.length; from += rows) {
    yield sliceBatch(batch, from, Math.min(from + rows, batch.length));
  }
}
