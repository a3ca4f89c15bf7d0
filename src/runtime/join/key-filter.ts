import type { Batch } from '../../data/batch';
import { asNumbers, type Column, lengthOf, nullsOf } from '../../data/column';
import { columnAt, thinned } from '../../data/deferred';
import { type Flow, mapBatches } from '../../data/flow';
import { take } from '../../data/rearrange';
import type { Field } from '../../planner/plan';
import { narrowed, type Selection, scratchPositions, whereZero } from '../expressions/selection';
import { hashRows } from '../keys/hash';
import { type IntegerRange, integerRange } from './integer-ranks';

/**
 * The keys that a join holds, as a bitmap that the other side's scan tests its rows against. It may let other keys
 * through, since the join still runs. It is plain data.
 */
export interface KeyFilter {
  /** The field that it tests. */
  readonly id: number;
  /** A power of two long. */
  readonly bits: Int32Array;
  /** Set if the keys are integers, which are placed by their distance from the least. Others are placed by hash. */
  readonly range: IntegerRange | undefined;
}

/** So one in about this many other keys gets through. */
const BITS_PER_KEY = 128;
/** A bitmap of this size is as quick as any smaller one. */
const CACHED_BITS = 2 ** 18;
const MOST_BITS = 2 ** 24;
/** A filter that lets more than this share of a batch through costs more than it saves. */
const WORTH_KEEPING = 0.7;
/** It is then left out for so many batches. Sorted rows may yet come to a stretch where it helps. */
const RESTING_BATCHES = 16;

/** Nothing if NULL is among the keys that match. */
export function keyFilter(id: number, column: Column, nullsMatch: boolean): KeyFilter | undefined {
  const nulls = nullsOf(column);
  if (column.kind === 'boxed' || (nullsMatch && nulls?.includes(1))) return undefined;
  const keys = nulls ? take(column, whereZero(nulls)) : column;
  const range = integerRange(keys);
  const wanted = Math.min(
    range ? range.max - range.min + 1 : Infinity,
    BITS_PER_KEY * lengthOf(keys) + (range ? CACHED_BITS : 0),
    MOST_BITS,
  );
  const bits = new Int32Array(2 ** Math.ceil(Math.log2(Math.max(wanted, 32) / 32)));
  const places = range ? new Int32Array(asNumbers(keys).values.map((value) => value - range.min)) : hashesOf(keys);
  const shift = shiftOf(bits);
  for (let row = 0; row < places.length; row++) {
    const bit = bitOf(places[row], shift);
    bits[bit >>> 5] |= 1 << bit;
  }
  return { id, bits, range };
}

/** Drops rows that the filters show to have no partner. */
export function withKeyFilters(input: Flow, fields: readonly Field[], filters: readonly KeyFilter[]): Flow {
  if (filters.length === 0) return input;
  const tests = filters.map((filter) => {
    return { filter, position: fields.findIndex(({ id }) => id === filter.id), passing: 0, resting: 0 };
  });
  return mapBatches(input, (batch): Batch => {
    let rows: Selection;
    for (const test of tests) {
      if (test.resting-- > 0 || rows?.length === 0) continue;
      const passed = passing(test.filter, columnAt(batch, test.position, rows));
      test.passing = passed.length / (rows ?? batch).length;
      if (test.passing > WORTH_KEEPING) test.resting = RESTING_BATCHES;
      else rows = narrowed(rows, passed);
    }
    tests.sort((a, b) => a.passing - b.passing);
    return rows ? thinned(batch, rows) : batch;
  });
}

function passing({ bits, range }: KeyFilter, column: Column): Int32Array {
  return range ? passingIntegers(asNumbers(column).values, bits, range) : passingHashes(hashesOf(column), bits);
}

function passingIntegers(values: Float64Array, bits: Int32Array, { min, max }: IntegerRange): Int32Array {
  const rows = scratchPositions(values.length);
  const shift = shiftOf(bits);
  let count = 0;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (!(value >= min && value <= max)) continue;
    const bit = bitOf((value - min) | 0, shift);
    rows[count] = row;
    count += (bits[bit >>> 5] >>> bit) & 1;
  }
  return rows.slice(0, count);
}

function passingHashes(hashes: Int32Array, bits: Int32Array): Int32Array {
  const rows = scratchPositions(hashes.length);
  const shift = shiftOf(bits);
  let count = 0;
  for (let row = 0; row < hashes.length; row++) {
    const bit = bitOf(hashes[row], shift);
    rows[count] = row;
    count += (bits[bit >>> 5] >>> bit) & 1;
  }
  return rows.slice(0, count);
}

function hashesOf(column: Column): Int32Array {
  return hashRows({ length: lengthOf(column), columns: [column] }, 0);
}

/** The bitmap has 2 to the power of this many bits. */
function shiftOf(bits: Int32Array): number {
  return 36 - Math.clz32(bits.length);
}

/** A place within the bitmap is its own bit, so a narrow range is filtered exactly. The rest wrap around. */
function bitOf(place: number, shift: number): number {
  return (place + Math.imul(place >>> shift, 0x9e3779b1)) & ((1 << shift) - 1);
}
