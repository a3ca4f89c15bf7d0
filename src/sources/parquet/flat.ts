import { grown } from '../../data/arrays';
import { BufferPool } from '../../data/buffer-pool';
import { type Column, numberColumn, textColumn } from '../../data/column';
import type { Task } from '../../data/flow';
import { slice, take, takeIntegers } from '../../data/rearrange';
import { endOf, viewOf } from './encodings';
import type { Page, PageReader } from './pages';

/** `DeferredBatch.decode` for one column. */
export type Decoder = (rows: Int32Array | undefined, final: boolean) => Column;

/** For columns that are only tested. */
const BRIEF = new BufferPool({ on: true });
const FRESH = new BufferPool();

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
  /** In a page of stored strings: where the next begins. */
  private offset = 0;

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
      [this.places, this.taken, this.offset] = [placesOf(this.page, this.pages.leaf.definition), 0, 0];
    }
    return this.page.length - this.taken;
  }

  /** The next rows, which can be decoded until the next page is loaded. */
  take(length: number): Decoder {
    const from = this.taken;
    this.taken += length;
    const { stored } = this.page;
    if (stored && this.pages.leaf.width === 0) return this.strings(stored, length);
    let whole: Column | undefined;
    return (rows, final) => {
      if (final) return this.decode(from, length, rows, this.bufferPool);
      if (rows) return this.decode(from, length, rows, FRESH);
      whole ??= this.decode(from, length, rows, BRIEF);
      return whole;
    };
  }

  private strings(stored: Uint8Array, length: number): Decoder {
    const borders = BRIEF.unzeroed(this, Int32Array, length + 1);
    const view = viewOf(stored);
    borders[0] = this.offset;
    for (let row = 0; row < length; row++) borders[row + 1] = endOf(view, borders[row], stored.length);
    this.offset = borders[length];
    let whole: Column | undefined;
    return (rows) => {
      if (rows && !whole && 2 * rows.length < length)
        return this.pages.convert(gatheredStrings(stored, borders, rows), rows.length);
      whole ??= this.pages.convert(stored.subarray(borders[0], borders[length]), length);
      return rows ? take(whole, rows) : whole;
    };
  }

  private decode(from: number, length: number, rows: Int32Array | undefined, pool: BufferPool): Column {
    const { values, stored, definitions } = this.page;
    const count = rows ? rows.length : length;
    if (stored) {
      const { width } = this.pages.leaf;
      const bytes = rows
        ? gathered(stored, width >> 2, from, rows)
        : stored.subarray(from * width, (from + length) * width);
      return this.pages.convert(bytes, count, pool.unzeroed(this, Float64Array, count));
    }
    if (!this.places) return decoderOf(slice(values, from, from + length))(rows, true);
    const places = this.places.subarray(from, from + length);
    if (definitions || values.kind === 'boxed' || (values.kind === 'numbers' && values.nulls)) {
      return take(values, rows ? takeIntegers(places, rows) : places);
    }
    if (values.kind === 'text') {
      return textColumn(codesAt(values.codes, places, rows, pool.unzeroed(this, Int32Array, count)), values.dictionary);
    }
    return numberColumn(numbersAt(values.values, places, rows, pool.unzeroed(this, Float64Array, count)));
  }
}

// One loop for each kind of array, so that each is compiled for its own.

function numbersAt(
  values: Float64Array,
  places: Int32Array,
  rows: Int32Array | undefined,
  out: Float64Array,
): Float64Array {
  if (rows) for (let i = 0; i < out.length; i++) out[i] = values[places[rows[i]]];
  else for (let i = 0; i < out.length; i++) out[i] = values[places[i]];
  return out;
}

function codesAt(codes: Int32Array, places: Int32Array, rows: Int32Array | undefined, out: Int32Array): Int32Array {
  if (rows) for (let i = 0; i < out.length; i++) out[i] = codes[places[rows[i]]];
  else for (let i = 0; i < out.length; i++) out[i] = codes[places[i]];
  return out;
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

/** The same for strings, of which each lies between two `borders`. */
function gatheredStrings(stored: Uint8Array, borders: Int32Array, rows: Int32Array): Uint8Array {
  scratch = grown(scratch, ((borders[borders.length - 1] - borders[0]) >> 2) + 2);
  const some = new Uint8Array(scratch.buffer);
  let to = 0;
  for (let i = 0; i < rows.length; i++) {
    for (let at = borders[rows[i]], end = borders[rows[i] + 1]; at < end; at++) some[to++] = stored[at];
  }
  return some.subarray(0, to);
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
