import { grown } from '../../data/arrays';
import type { BufferPool } from '../../data/buffer-pool';
import { type Column, numberColumn } from '../../data/column';
import type { Task } from '../../data/flow';
import { slice, take, takeIntegers, takeNumbers } from '../../data/rearrange';
import type { Page, PageReader } from './pages';

/** Gives some of the rows of a batch's column, or all. */
export type Decoder = (rows?: Int32Array) => Column;

export function decoderOf(column: Column): Decoder {
  return (rows) => (rows ? take(column, rows) : column);
}

/** Reads a column that has one entry to a row. */
export class FlatReader {
  private readonly pages: PageReader;
  private page: Page = {
    length: 0,
    repetitions: undefined,
    definitions: undefined,
    values: numberColumn(new Float64Array(0)),
  };
  /** For each row of the page, its place in `values` or -1, unless the two are alike. */
  private places: Int32Array | undefined;

  private taken = 0;

  constructor(
    pages: PageReader,
    private readonly bufferPool: BufferPool,
  ) {
    this.pages = pages;
  }

  /** Returns how many rows can be taken. */
  *load(): Task<number> {
    if (this.taken === this.page.length && !this.pages.done) {
      this.page = yield* this.pages.next();
      [this.places, this.taken] = [placesOf(this.page, this.pages.leaf.definition), 0];
    }
    return this.page.length - this.taken;
  }

  /** The next rows, which can be decoded until the next page is loaded. */
  take(length: number): Decoder {
    const from = this.taken;
    this.taken += length;
    let whole: Column | undefined;
    return (rows) => {
      if (rows) return whole ? take(whole, rows) : this.some(from, rows);
      whole ??= this.all(from, from + length);
      return whole;
    };
  }

  private all(from: number, to: number): Column {
    const { values, stored, definitions } = this.page;
    const { width } = this.pages.leaf;
    if (stored) return this.pages.convert(stored.subarray(from * width, to * width), to - from);
    if (!this.places) return slice(values, from, to);
    const own = this.places.subarray(from, to);
    if (definitions || values.kind !== 'numbers' || values.nulls) return take(values, own);
    const numbers = this.bufferPool.unzeroed(this, Float64Array, to - from);
    takeNumbers(values.values, own, numbers);
    return numberColumn(numbers);
  }

  private some(from: number, rows: Int32Array): Column {
    const { values, stored, length } = this.page;
    if (stored) return this.pages.convert(gathered(stored, this.pages.leaf.width >> 2, from, rows), rows.length);
    return this.places
      ? take(values, takeIntegers(this.places.subarray(from), rows))
      : take(slice(values, from, length), rows);
  }
}

let scratch = new Int32Array(0);

/** Some of a page's values of so many `words` each, end to end, and valid until the next call. */
function gathered(stored: Uint8Array, words: number, from: number, rows: Int32Array): Uint8Array {
  scratch = grown(scratch, words * rows.length);
  const [all, some] = [new Int32Array(stored.buffer, stored.byteOffset, stored.length >> 2), scratch];
  for (let i = 0; i < rows.length; i++) {
    const at = (from + rows[i]) * words;
    some[i * words] = all[at];
    some[(i + 1) * words - 1] = all[at + words - 1];
  }
  return new Uint8Array(some.buffer, 0, 4 * words * rows.length);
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
