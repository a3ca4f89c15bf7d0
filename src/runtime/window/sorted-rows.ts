import { type Batch, chunks, concatBatches, sliceBatch } from '../../data/batch';
import type { Column } from '../../data/column';
import { concat } from '../../data/concat';
import type { Flow } from '../../data/flow';
import { take } from '../../data/rearrange';
import { bucketsOf } from '../keys/buckets';
import type { Store, Stored } from '../memory/store';

/** How many pages stay in memory: those of the current row, of a frame's two ends, and a few for LAG and LEAD. */
const CACHED_PAGES = 8;

/** The sorted rows of some window partitions, which can be read at any position whether or not they are on disk. */
export class SortedRows {
  readonly length: number;
  /** Where each page starts, and then the end. */
  private readonly starts = [0];
  private readonly load: (page: number) => Batch;
  private readonly cache = new Map<number, Batch>();

  private constructor(lengths: readonly number[], load: (page: number) => Batch) {
    for (const length of lengths) this.starts.push(this.starts[this.starts.length - 1] + length);
    this.length = this.starts[lengths.length];
    this.load = load;
  }

  static inMemory(batch: Batch): SortedRows {
    return new SortedRows([batch.length], () => batch);
  }

  static stored(pages: readonly Stored[], store: Store): SortedRows {
    const lengths = pages.map(({ length }) => length);
    return new SortedRows(lengths, (page) => store.read(pages[page]));
  }

  get isOnePage(): boolean {
    return this.starts.length === 2;
  }

  range(from: number, to: number): Batch {
    const parts: Batch[] = [];
    for (let page = this.pageAt(from); parts.length === 0 || this.starts[page] < to; page++) {
      const [start, end] = [this.starts[page], this.starts[page + 1]];
      parts.push(sliceBatch(this.page(page), Math.max(from, start) - start, Math.min(to, end) - start));
    }
    return concatBatches(parts);
  }

  *flow(from: number, to: number): Flow {
    for (let at = from; at < to; at = this.starts[this.pageAt(at) + 1]) {
      yield* chunks(this.range(at, Math.min(to, this.starts[this.pageAt(at) + 1])));
    }
  }

  /** One column at any positions. Position -1 gives NULL. */
  fetch(column: number, positions: Int32Array): Column {
    if (this.isOnePage) return take(this.page(0).columns[column], positions);
    const pages = positions.map((position) => this.pageAt(position));
    const { offsets, places } = bucketsOf(pages, this.starts.length - 1);
    const [rows, origins] = [new Int32Array(places.length), new Int32Array(places.length)];
    places.forEach((place, i) => {
      rows[place] = positions[i] - this.starts[pages[i]];
      origins[place] = i;
    });
    const parts = [...new Set(pages.toSorted())].map((page) =>
      take(this.page(page).columns[column], rows.subarray(offsets[page], offsets[page + 1])),
    );
    return concat(parts, origins);
  }

  private pageAt(position: number): number {
    let [low, high] = [0, this.starts.length - 2];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.starts[middle] <= position) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  private page(index: number): Batch {
    const page = this.cache.get(index) ?? this.load(index);
    this.cache.delete(index);
    this.cache.set(index, page);
    if (this.cache.size > CACHED_PAGES) this.cache.delete(this.cache.keys().next().value ?? index);
    return page;
  }
}
