import type { BufferPool } from '../../data/buffer-pool';
import { type Column, numberColumn } from '../../data/column';
import type { Task } from '../../data/flow';
import { slice, take, takeNumbers } from '../../data/rearrange';
import type { Page, PageReader } from './pages';

/** Reads a column that has one entry to a row. */
export class FlatReader {
  private readonly pages: PageReader;
  private values: Column = numberColumn(new Float64Array(0));
  /** For each row of the page, its place in `values` or -1, unless the two are alike. */
  private places: Int32Array | undefined;
  private hasNulls = false;
  private length = 0;
  private taken = 0;

  constructor(
    pages: PageReader,
    private readonly bufferPool: BufferPool,
  ) {
    this.pages = pages;
  }

  /** Returns how many rows can be taken. */
  *load(): Task<number> {
    if (this.taken === this.length && !this.pages.done) {
      const page = yield* this.pages.next();
      this.hasNulls = page.definitions !== undefined;
      this.places = placesOf(page, this.pages.leaf.definition);
      [this.values, this.length, this.taken] = [page.values, page.length, 0];
    }
    return this.length - this.taken;
  }

  take(rows: number): Column {
    const { values, places, taken } = this;
    this.taken += rows;
    if (!places) return slice(values, taken, taken + rows);
    const own = places.subarray(taken, taken + rows);
    if (this.hasNulls || values.kind !== 'numbers' || values.nulls) return take(values, own);
    const numbers = this.bufferPool.array(this, Float64Array, rows);
    takeNumbers(values.values, own, numbers);
    return numberColumn(numbers);
  }
}

function placesOf({ definitions, indexes }: Page, present: number): Int32Array | undefined {
  if (!definitions) return indexes;
  const places = new Int32Array(definitions.length);
  for (let row = 0, next = 0; row < places.length; row++) {
    if (definitions[row] !== present) places[row] = -1;
    else places[row] = indexes ? indexes[next++] : next++;
  }
  return places;
}
