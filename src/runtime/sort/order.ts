import { sequence } from '../../data/arrays';
import type { Batch } from '../../data/batch';
import { type BoxedColumn, type Column, type NumberColumn, nullsOf, type TextColumn, valueAt } from '../../data/column';
import { compact } from '../../data/rearrange';
import { compareValues } from '../../data/values';

/** How to order by one column of a batch. */
export interface SortColumn {
  readonly position: number;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** The rows of a batch in sorted order. Ties keep the order that they had. */
export function sortedRows({ length, columns }: Batch, by: readonly SortColumn[]): Int32Array {
  let order = sequence(length);
  if (length < 2) return order;
  // A radix sort, which no input makes slow: the least significant word of the last column goes first.
  for (const { position, descending, nullsFirst } of by.toReversed()) {
    const nulls = nullsOf(columns[position]);
    for (const words of wordsOf(columns[position])) order = sortByWord(order, words, descending ? -1 : 0);
    if (nulls) order = sortByWord(order, Int32Array.from(nulls), nullsFirst ? 1 : 0);
  }
  return order;
}

export function compareRows(a: Batch, i: number, b: Batch, j: number, by: readonly SortColumn[]): number {
  for (const { position, descending, nullsFirst } of by) {
    const [x, y] = [valueAt(a.columns[position], i), valueAt(b.columns[position], j)];
    const order = compareValues(x, y);
    if (order !== 0) return (x === null || y === null ? nullsFirst : descending) ? -order : order;
  }
  return 0;
}

/** Unsigned words, the least significant first, that order the rows as their values do. All NULLs get the same. */
function wordsOf(column: Column): Int32Array[] {
  if (column.kind === 'numbers') return numberWords(column);
  return [column.kind === 'text' ? textRanks(column) : boxedRanks(column)];
}

function numberWords({ values, nulls }: NumberColumn): Int32Array[] {
  const low = new Int32Array(values.length);
  const high = new Int32Array(values.length);
  const double = new Float64Array(1);
  const bits = new Int32Array(double.buffer);
  for (let row = 0; row < values.length; row++) {
    if (nulls !== undefined && nulls[row] === 1) continue;
    double[0] = values[row] + 0;
    const negative = bits[1] >> 31;
    low[row] = Number.isNaN(double[0]) ? -1 : bits[0] ^ negative;
    high[row] = Number.isNaN(double[0]) ? -1 : bits[1] ^ (negative | 0x80000000);
  }
  return [low, high];
}

function textRanks(column: TextColumn): Int32Array {
  const { codes, dictionary } = compact(column);
  const entries = Array.from({ length: dictionary.size - 1 }, (_, i) => i + 1);
  const ranks = new Int32Array(dictionary.size);
  entries.sort((a, b) => dictionary.compare(a, b));
  for (let i = 1; i < entries.length; i++) {
    ranks[entries[i]] = dictionary.equals(entries[i], dictionary, entries[i - 1]) ? ranks[entries[i - 1]] : i;
  }
  for (let row = 0; row < codes.length; row++) codes[row] = ranks[codes[row]];
  return codes;
}

function boxedRanks({ values }: BoxedColumn): Int32Array {
  const rows = Array.from(values.keys()).sort((a, b) => compareValues(values[a], values[b]));
  const ranks = new Int32Array(values.length);
  for (let i = 1; i < rows.length; i++) {
    ranks[rows[i]] = ranks[rows[i - 1]] + Math.sign(compareValues(values[rows[i]], values[rows[i - 1]]));
  }
  return ranks;
}

/** A stable sort of `order` by each row's word, with the bits of `flip` inverted. Bits that never vary cost nothing. */
function sortByWord(start: Int32Array, words: Int32Array, flip: number): Int32Array {
  const { length } = start;
  let varying = 0;
  for (let row = 1; row < length; row++) varying |= words[row] ^ words[0];
  if (varying === 0) return start;
  let [order, spareOrder]: Int32Array[] = [start, new Int32Array(length)];
  let [keys, spareKeys] = [new Int32Array(length), new Int32Array(length)];
  for (let i = 0; i < length; i++) keys[i] = words[order[i]] ^ flip;
  const bits = Math.min(11, 32 - Math.clz32(length));
  const next = new Int32Array(1 << bits);
  for (let shift = 31 - Math.clz32(varying & -varying); shift < 32 - Math.clz32(varying); shift += bits) {
    scatter(keys, order, spareKeys, spareOrder, next.fill(0), shift);
    [order, spareOrder, keys, spareKeys] = [spareOrder, order, spareKeys, keys];
  }
  return order;
}

function scatter(
  keys: Int32Array,
  rows: Int32Array,
  toKeys: Int32Array,
  toRows: Int32Array,
  next: Int32Array,
  shift: number,
): void {
  const mask = next.length - 1;
  for (let i = 0; i < keys.length; i++) next[(keys[i] >>> shift) & mask]++;
  for (let digit = 0, place = 0; digit <= mask; digit++) {
    place += next[digit];
    next[digit] = place - next[digit];
  }
  for (let i = 0; i < keys.length; i++) {
    const place = next[(keys[i] >>> shift) & mask]++;
    toKeys[place] = keys[i];
    toRows[place] = rows[i];
  }
}
