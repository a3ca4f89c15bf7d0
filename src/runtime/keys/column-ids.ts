import { grown } from '../../data/arrays';
import { asBoxed, asNumbers, asText, boxedColumn, type Column, textColumn } from '../../data/column';
import { Dictionary } from '../../data/dictionary';
import { compact } from '../../data/rearrange';
import { heapBytes } from '../../data/size';
import type { Value } from '../../data/types/type';
import { identities, numbersOf, wordsOf } from './hash';
import { WordTable } from './word-table';

/** Numbers the distinct values of one column from 0, in order of arrival. NULL is a value like any other. */
export interface ColumnIds {
  readonly size: number;
  readonly bytes: number;
  /** Writes each row's id to `ids`. With `add` off, a new value gives -1. */
  find(column: Column, ids: Int32Array, add: boolean): void;
  /** The value of each id. */
  values(): Column;
}

export function columnIds({ kind }: Column): ColumnIds {
  if (kind === 'numbers') return new NumberIds();
  return kind === 'text' ? new TextIds() : new BoxedIds();
}

const MOST_CACHED = 1 << 19;
const NONE = new Int32Array(0);

class NumberIds implements ColumnIds {
  private readonly table = new WordTable(2);
  /** Pairs of integer and one more than its id, placed by the integer's low bits: a dense range needs no hashing. */
  private cache = new Int32Array(16);
  /** The last value, for as long as all have come in ascending order, and then NaN. */
  private greatest = -Number.MAX_VALUE;

  get size(): number {
    return this.table.size;
  }

  get bytes(): number {
    return this.table.bytes + this.cache.byteLength;
  }

  find(column: Column, ids: Int32Array, add: boolean): void {
    const { values, nulls } = asNumbers(column);
    if (!Number.isNaN(this.greatest)) {
      if (add && !nulls && this.findAscending(values, ids)) return;
      this.greatest = Number.NaN;
      this.table.index();
    }
    const wanted = Math.min(MOST_CACHED, 4 << (32 - Math.clz32(this.size || ids.length >> 2)));
    if (wanted > this.cache.length) this.cache = new Int32Array(wanted);
    const { cache, table } = this;
    const mask = cache.length - 2;
    if (findCached(values, cache, ids) && !nulls) return;
    for (let row = 0; row < ids.length; row++) {
      if (nulls !== undefined && nulls[row] === 1) ids[row] = table.idOf(wordsOf(null), add);
      else if (ids[row] < 0) {
        const value = values[row];
        ids[row] = table.idOf(wordsOf(value), add);
        if ((value | 0) !== value) continue;
        cache[(value << 1) & mask] = value;
        cache[((value << 1) & mask) + 1] = ids[row] + 1;
      }
    }
  }

  values(): Column {
    return numbersOf(this.table.words, this.size);
  }

  /** In sorted rows a value is the last one or a new one, so nothing is looked up. Returns whether these were sorted. */
  private findAscending(values: Float64Array, ids: Int32Array): boolean {
    const { table } = this;
    let { greatest } = this;
    for (let row = 0; row < ids.length; row++) {
      const value = values[row];
      if (value > greatest) table.append(wordsOf(value));
      else if (value !== greatest || table.size === 0) return false;
      greatest = value;
      ids[row] = table.size - 1;
    }
    this.greatest = greatest;
    return true;
  }
}

// The two loops below call nothing, so their loads overlap and their checks are hoisted. Each gives -1 for a row that
// it does not know, and returns whether it knew them all.

function findCached(values: Float64Array, cache: Int32Array, ids: Int32Array): boolean {
  const mask = cache.length - 2;
  let signs = 0;
  for (let row = 0; row < ids.length; row++) {
    const value = values[row];
    const slot = (value << 1) & mask;
    const id = cache[slot] === value ? cache[slot + 1] - 1 : -1;
    ids[row] = id;
    signs |= id;
  }
  return signs >= 0;
}

export function findKnown(codes: Int32Array, known: Int32Array, ids: Int32Array): boolean {
  let signs = 0;
  for (let row = 0; row < ids.length; row++) {
    const id = known[codes[row]] - 1;
    ids[row] = id;
    signs |= id;
  }
  return signs >= 0;
}

/** It borrows the dictionary of its input, and copies text into one of its own only if that is plain or a second comes. */
class TextIds implements ColumnIds {
  size = 0;
  private home: Dictionary | undefined;
  private borrowed = true;
  /** The home code of each id, and by home code, one more than its id. */
  private codes: Int32Array = NONE;
  private ids: Int32Array = NONE;
  /** Like `ids`, by the codes of the latest other dictionary. */
  private guest: Dictionary | undefined;
  private guestIds: Int32Array = NONE;

  get bytes(): number {
    const own = this.borrowed ? 0 : (this.home?.bytes ?? 0) + this.ids.byteLength;
    return own + this.codes.byteLength;
  }

  find(column: Column, ids: Int32Array, add: boolean): void {
    const { codes, dictionary } = asText(column);
    if (!this.home) [this.home, this.borrowed] = dictionary.plain ? [new Dictionary(), false] : [dictionary, true];
    const isGuest = dictionary !== this.home;
    if (isGuest && this.borrowed) this.moveOut(this.home);
    if (dictionary.plain) {
      const { home } = this;
      for (let row = 0; row < ids.length; row++)
        ids[row] = this.idOf(home.codeOfEntry(dictionary, codes[row], add), add);
      return;
    }
    if (isGuest && dictionary !== this.guest) [this.guest, this.guestIds] = [dictionary, NONE];
    const known = grown(isGuest ? this.guestIds : this.ids, dictionary.size);
    if (isGuest) this.guestIds = known;
    else this.ids = known;
    if (findKnown(codes, known, ids)) return;
    for (let row = 0; row < ids.length; row++) {
      if (ids[row] >= 0) continue;
      const code = codes[row];
      if (known[code] === 0)
        known[code] = this.idOf(isGuest ? this.home.codeOfEntry(dictionary, code, add) : code, add) + 1;
      ids[row] = known[code] - 1;
    }
  }

  values(): Column {
    return textColumn(this.codes.slice(0, this.size), this.home ?? new Dictionary());
  }

  private idOf(code: number, add: boolean): number {
    if (code < 0) return -1;
    if (code >= this.ids.length) this.ids = grown(this.ids, code + 1);
    if (this.ids[code] === 0 && add) {
      if (this.size === this.codes.length) this.codes = grown(this.codes, this.size + 1);
      this.codes[this.size++] = code;
      this.ids[code] = this.size;
    }
    return this.ids[code] - 1;
  }

  private moveOut(borrowed: Dictionary): void {
    const { codes, dictionary } = compact(textColumn(this.codes.subarray(0, this.size), borrowed));
    [this.home, this.borrowed, this.codes, this.ids] = [dictionary, false, codes, new Int32Array(dictionary.size)];
    for (let id = 0; id < codes.length; id++) this.ids[codes[id]] = id + 1;
  }
}

class BoxedIds implements ColumnIds {
  private readonly texts = new TextIds();
  private readonly firsts: Value[] = [];

  get size(): number {
    return this.texts.size;
  }

  get bytes(): number {
    return this.texts.bytes + heapBytes(this.firsts, 4);
  }

  find(column: Column, ids: Int32Array, add: boolean): void {
    const boxed = asBoxed(column);
    this.texts.find(identities(boxed), ids, add);
    for (let row = 0; row < ids.length; row++) if (ids[row] === this.firsts.length) this.firsts.push(boxed.values[row]);
  }

  values(): Column {
    return boxedColumn(this.firsts);
  }
}
