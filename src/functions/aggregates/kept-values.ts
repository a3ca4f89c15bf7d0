import { grown } from '../../data/arrays';
import { asBoxed, asNumbers, asText, boxedColumn, type Column, numberColumn, textColumn } from '../../data/column';
import { Dictionary } from '../../data/dictionary';
import { compact, Recoder } from '../../data/rearrange';
import { heapBytes } from '../../data/size';
import { storageOf } from '../../data/types/definitions';
import type { Type, Value } from '../../data/types/type';
import { compareValues } from '../../data/values';

/** One value for each group, NULL at first, which rows of a column are compared with and copied to. */
export interface KeptValues {
  readonly bytes: number;
  grow(count: number): void;
  /** Names the column that `row` refers to from now on. */
  read(column: Column): void;
  /** Orders a row against a group's value. Neither is NULL. */
  compare(row: number, group: number): number;
  copy(row: number, group: number): void;
  column(count: number): Column;
}

export function keptValuesOf(type: Type): KeptValues {
  const kind = storageOf(type);
  return kind === 'numbers' ? new KeptNumbers() : kind === 'text' ? new KeptTexts() : new KeptBoxedValues();
}

class KeptNumbers implements KeptValues {
  private values = new Float64Array(0);
  private nulls = new Uint8Array(0);
  private source = numberColumn(this.values);

  get bytes(): number {
    return this.values.byteLength + this.nulls.byteLength;
  }

  grow(count: number): void {
    this.values = grown(this.values, count);
    this.nulls = grown(this.nulls, count, 1);
  }

  read(column: Column): void {
    this.source = asNumbers(column);
  }

  compare(row: number, group: number): number {
    const a = this.source.values[row];
    const b = this.values[group];
    return a < b ? -1 : a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  }

  copy(row: number, group: number): void {
    this.values[group] = this.source.values[row];
    this.nulls[group] = this.source.nulls?.[row] ?? 0;
  }

  column(count: number): Column {
    const nulls = this.nulls.subarray(0, count);
    return numberColumn(this.values.subarray(0, count), nulls.includes(1) ? nulls : undefined);
  }
}

/** How much text that no group holds any more is put up with, beyond as much as is held. */
const SPARE_TEXT_BYTES = 1 << 18;

/** Text stays in bytes, in a dictionary of its own that is swept as it fills, so memory follows the groups. */
class KeptTexts implements KeptValues {
  private codes: Int32Array = new Int32Array(0);
  private recoder = new Recoder(new Dictionary());
  private source = textColumn(this.codes, this.recoder.dictionary);
  private sweepAt = SPARE_TEXT_BYTES;

  get bytes(): number {
    return this.codes.byteLength + this.recoder.dictionary.bytes;
  }

  grow(count: number): void {
    this.codes = grown(this.codes, count);
  }

  read(column: Column): void {
    if (this.recoder.dictionary.bytes > this.sweepAt) {
      const { codes, dictionary } = compact(textColumn(this.codes, this.recoder.dictionary));
      [this.codes, this.recoder] = [codes, new Recoder(dictionary)];
      this.sweepAt = 4 * this.bytes + SPARE_TEXT_BYTES;
    }
    const text = asText(column);
    // Most rows of plain text are not kept, so each is looked up only if it is.
    this.source = text.dictionary.plain ? text : textColumn(this.recoder.recode(text), this.recoder.dictionary);
  }

  compare(row: number, group: number): number {
    return this.source.dictionary.compare(this.source.codes[row], this.codes[group], this.recoder.dictionary);
  }

  copy(row: number, group: number): void {
    const { codes, dictionary } = this.source;
    this.codes[group] = dictionary.plain ? this.recoder.dictionary.codeOfEntry(dictionary, codes[row]) : codes[row];
  }

  column(count: number): Column {
    return textColumn(this.codes.subarray(0, count), this.recoder.dictionary);
  }
}

class KeptBoxedValues implements KeptValues {
  private readonly values: Value[] = [];
  private source: readonly Value[] = [];

  get bytes(): number {
    return heapBytes(this.values, 8);
  }

  grow(count: number): void {
    while (this.values.length < count) this.values.push(null);
  }

  read(column: Column): void {
    this.source = asBoxed(column).values;
  }

  compare(row: number, group: number): number {
    return compareValues(this.source[row], this.values[group]);
  }

  copy(row: number, group: number): void {
    this.values[group] = this.source[row];
  }

  column(count: number): Column {
    return boxedColumn(this.values.slice(0, count));
  }
}
