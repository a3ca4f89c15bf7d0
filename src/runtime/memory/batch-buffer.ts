import type { Batch } from '../../data/batch';
import { BATCH_ROWS } from '../../data/batch';
import type { TextColumn } from '../../data/column';
import { columnBytes } from '../../data/size';

/** Rows that come from a shuffle have a small part of a large plain dictionary, which is the shuffle's expense. */
function heldBytes({ codes, dictionary: { plain, size, bytes } }: TextColumn): number {
  return plain && size > 8 * BATCH_ROWS ? bytes * Math.min(1, codes.length / size) : bytes;
}

/** Batches that are held back, and the memory that holding them costs. */
export class BatchBuffer {
  rows = 0;
  bytes = 0;
  readonly batches: Batch[] = [];

  add(batch: Batch): void {
    const previous = this.batches.at(-1);
    batch.columns.forEach((column, i) => {
      this.bytes += columnBytes(column);
      if (column.kind !== 'text') return;
      const { dictionary } = column;
      // A dictionary is its source's expense until the source moves on to another.
      const before = previous?.columns[i];
      if (before?.kind === 'text' && before.dictionary !== dictionary) this.bytes += heldBytes(before);
    });
    this.rows += batch.length;
    this.batches.push(batch);
  }

  /** Empties the buffer. */
  take(): Batch[] {
    [this.rows, this.bytes] = [0, 0];
    return this.batches.splice(0);
  }
}
