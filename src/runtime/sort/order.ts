import { sequence } from '../../data/arrays';
import type { Batch } from '../../data/batch';
import { type BoxedColumn, type Column, type NumberColumn, nullsOf, type TextColumn, valueAt } from '../../data/column';
import { entryWords } from '../../data/dictionary';
import type { Task } from '../../data/flow';
import { compact, takeIntegers } from '../../data/rearrange';
import { compareValues } from '../../data/values';

/** How many items are sorted by comparing them between two pauses. */
const STEP = 8192;

/** Many distinct texts that are no longer than this are quicker to sort by their bytes than by comparing them. */
const SHORT_TEXT_BYTES = 40;

type Compare = (a: number, b: number) => number;

/** How to order by one column of a batch. */
export interface SortColumn {
  readonly position: number;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** The rows of a batch in sorted order. Ties keep the order that they had. */
export function* sortedRows({ length, columns }: Batch, by: readonly SortColumn[]): Task<Int32Array> {
  let order = sequence(length);
  if (length < 2) return order;
  // A radix sort, which no input makes slow: the least significant word of the last column goes first.
  for (const { position, descending, nullsFirst } of by.toReversed()) {
    const nulls = nullsOf(columns[position]);
    for (const words of yield* wordsOf(columns[position])) order = yield* sortByWord(order, words, descending ? -1 : 0);
    if (nulls) order = yield* sortByWord(order, new Int32Array(nulls), nullsFirst ? 1 : 0);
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
function* wordsOf(column: Column): Task<Iterable<Int32Array>> {
  if (column.kind === 'numbers') return numberWords(column);
  if (column.kind === 'text' && Math.min(column.codes.length, column.dictionary.size) > STEP) {
    const lengths = textWords(column, 0);
    const longest = lengths.reduce((a, b) => Math.max(a, b));
    if (longest <= SHORT_TEXT_BYTES) return shortTextWords(column, lengths, longest);
  }
  return [yield* column.kind === 'text' ? textRanks(column) : boxedRanks(column)];
}

export function numberWords({ values, nulls }: NumberColumn): Int32Array[] {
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

/** The number that has these words. */
export function numberOfWords(low: number, high: number): number {
  const negative = ~high >> 31;
  return new Float64Array(Int32Array.of(low ^ negative, high ^ (negative | 0x80000000)).buffer)[0];
}

/** The bytes themselves, and then the length, which puts "a" before "a\0". They are made as they are needed. */
function* shortTextWords(column: TextColumn, lengths: Int32Array, longest: number): Iterable<Int32Array> {
  yield lengths;
  for (let word = entryWords(longest) - 1; word > 0; word--) yield textWords(column, word);
}

/** One word of each row's entry: word 0 is its length, and the others have their first byte highest. */
function textWords({ codes, dictionary: { words, starts } }: TextColumn, word: number): Int32Array {
  const found = new Int32Array(codes.length);
  for (let row = 0; row < codes.length; row++) {
    const start = starts[codes[row]];
    const bits = word < entryWords(words[start]) ? words[start + word] : 0;
    found[row] = word === 0 ? bits : (bits << 24) | ((bits & 0xff00) << 8) | ((bits >>> 8) & 0xff00) | (bits >>> 24);
  }
  return found;
}

function* textRanks(column: TextColumn): Task<Int32Array> {
  yield;
  const { codes, dictionary } = compact(column);
  const entries = sequence(dictionary.size).subarray(1);
  const ranks = yield* ranksOf(entries, dictionary.size, (a, b) => dictionary.compare(a, b));
  return takeIntegers(ranks, codes);
}

function boxedRanks({ values }: BoxedColumn): Task<Int32Array> {
  return ranksOf(sequence(values.length), values.length, (a, b) => compareValues(values[a], values[b]));
}

/** For each item, which is below `size`, how many distinct items come before it. It is a merge sort that can pause. */
function* ranksOf(items: Int32Array, size: number, compare: Compare): Task<Int32Array> {
  const { length } = items;
  let [sorted, spare]: Int32Array[] = [items, new Int32Array(length)];
  // The built-in sort is quick on rows that are nearly in order, as those of a merge are.
  for (let from = 0; from < length; from += STEP) {
    yield;
    sorted.set(Array.from(sorted.subarray(from, from + STEP)).sort(compare), from);
  }
  for (let width = STEP; width < length; width *= 2) {
    for (let from = 0; from < length; from += 2 * width) {
      const [middle, to] = [Math.min(length, from + width), Math.min(length, from + 2 * width)];
      const sides = { left: from, middle, right: middle, to };
      for (let at = from; at < to; at += STEP) {
        yield;
        mergeInto(spare.subarray(at, Math.min(to, at + STEP)), sorted, sides, compare);
      }
    }
    [sorted, spare] = [spare, sorted];
  }
  const ranks = new Int32Array(size);
  for (let from = 0; from < length; from += STEP) {
    yield;
    countDistinct(sorted.subarray(from, from + STEP + 1), ranks, compare);
  }
  return ranks;
}

/** Fills `merged` from two sorted ranges of `items`, and moves their starts on. */
function mergeInto(
  merged: Int32Array,
  items: Int32Array,
  sides: { left: number; middle: number; right: number; to: number },
  compare: Compare,
): void {
  let { left, right } = sides;
  const { middle, to } = sides;
  for (let at = 0; at < merged.length; at++) {
    const isLeft = right === to || (left < middle && compare(items[left], items[right]) <= 0);
    merged[at] = items[isLeft ? left++ : right++];
  }
  [sides.left, sides.right] = [left, right];
}

/** Ranks each item after the first, from the rank of the one before it. */
function countDistinct(sorted: Int32Array, ranks: Int32Array, compare: Compare): void {
  for (let i = 1; i < sorted.length; i++)
    ranks[sorted[i]] = ranks[sorted[i - 1]] + Number(compare(sorted[i - 1], sorted[i]) !== 0);
}

/** A stable sort of `order` by each row's word, with the bits of `flip` inverted. Bits that never vary cost nothing. */
function* sortByWord(start: Int32Array, words: Int32Array, flip: number): Task<Int32Array> {
  const { length } = start;
  if (length > STEP) yield;
  const varying = varyingBits(words);
  if (varying === 0) return start;
  let [order, spareOrder]: Int32Array[] = [start, new Int32Array(length)];
  let [keys, spareKeys]: Int32Array[] = [keysOf(words, order, flip), new Int32Array(length)];
  const bits = Math.min(11, 32 - Math.clz32(length));
  const next = new Int32Array(1 << bits);
  for (let shift = 31 - Math.clz32(varying & -varying); shift < 32 - Math.clz32(varying); shift += bits) {
    if (length > STEP) yield;
    scatter(keys, order, spareKeys, spareOrder, next.fill(0), shift);
    [order, spareOrder, keys, spareKeys] = [spareOrder, order, spareKeys, keys];
  }
  return order;
}

// Loops stay out of the generators, where V8 runs them several times more slowly.

function varyingBits(words: Int32Array): number {
  let varying = 0;
  for (let row = 1; row < words.length; row++) varying |= words[row] ^ words[0];
  return varying;
}

function keysOf(words: Int32Array, order: Int32Array, flip: number): Int32Array {
  const keys = new Int32Array(order.length);
  for (let i = 0; i < keys.length; i++) keys[i] = words[order[i]] ^ flip;
  return keys;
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
