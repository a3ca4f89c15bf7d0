import { sequence } from '../../data/arrays';
import { type Column, columnOf, textColumn } from '../../data/column';
import { Dictionary } from '../../data/dictionary';
import { compact, Recoder, take } from '../../data/rearrange';
import { NUMBER } from '../../data/types/type';
import { compareValues } from '../../data/values';

/** Numbers that are ordered as the values of a column are, so that one piece of code can rank any type. */
export interface Ordinals {
  readonly numbers: Float64Array;
  /** The values that some of the numbers stand for. */
  restore(picked: readonly (number | null)[]): Column;
}

/** The column has no NULL. Numbers stand for themselves, and are not copied, unless `asRanks`. */
export function ordinalsOf(column: Column, asRanks = false): Ordinals {
  if (column.kind === 'numbers' && !asRanks) {
    return { numbers: column.values, restore: (picked) => columnOf(NUMBER, picked) };
  }
  if (column.kind !== 'text') {
    const { values } = column;
    const { ranks, sorted } = rank(sequence(values.length), 0, (a, b) => compareValues(values[a], values[b]));
    return { numbers: ranks, restore: (picked) => take(column, itemsAt(sorted, picked)) };
  }
  // Plain text may hold each value many times, and finding repeats is far quicker than sorting them.
  const recoder = column.dictionary.plain ? new Recoder(new Dictionary()) : undefined;
  const { codes, dictionary } = recoder ? textColumn(recoder.recode(column), recoder.dictionary) : compact(column);
  const { ranks, sorted } = rank(sequence(dictionary.size), 1, (a, b) => dictionary.compare(a, b));
  const numbers = new Float64Array(codes.length);
  for (let row = 0; row < codes.length; row++) numbers[row] = ranks[codes[row]];
  const entries = textColumn(sequence(dictionary.size), dictionary);
  return { numbers, restore: (picked) => take(entries, itemsAt(sorted, picked)) };
}

/** Sorts the items from `first` on, and gives each the position of the first that equals it. */
function rank(
  items: Int32Array,
  first: number,
  compare: (a: number, b: number) => number,
): { ranks: Float64Array; sorted: Int32Array } {
  const sorted = items.subarray(first).sort(compare);
  const ranks = new Float64Array(items.length);
  for (let i = 1; i < sorted.length; i++) {
    ranks[sorted[i]] = compare(sorted[i - 1], sorted[i]) === 0 ? ranks[sorted[i - 1]] : i;
  }
  return { ranks, sorted };
}

function itemsAt(sorted: Int32Array, picked: readonly (number | null)[]): Int32Array {
  return Int32Array.from(picked, (position) => (position === null ? -1 : sorted[position]));
}

/** How many of the ascending `sorted` are below `value`. NaN is above every number. */
export function countBelow(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] >= value || Number.isNaN(sorted[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}
