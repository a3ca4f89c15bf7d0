import type { Column } from '../../data/column';

export interface IntegerRange {
  readonly min: number;
  readonly max: number;
}

/** The least and greatest of a column with no NULL, if it holds only integers that lie within 2^31 of each other. */
export function integerRange(column: Column): IntegerRange | undefined {
  if (column.kind !== 'numbers') return undefined;
  const { values } = column;
  let min = Infinity;
  let max = -Infinity;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (Math.floor(value) !== value) return undefined;
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return min <= max && max - min < 2 ** 31 ? { min, max } : undefined;
}

/**
 * Numbers a set of close integers in their order, with no hashing: a bit for each integer of the range, and a count of
 * the bits set before each word. At two bits an integer it stays in the processor's cache where a hash table would not.
 */
export class IntegerRanks {
  readonly size: number;
  private readonly range: IntegerRange;
  /** Pairs of 32 bits and the count before them. */
  private readonly words: Int32Array;

  constructor(values: Float64Array, range: IntegerRange) {
    const { min, max } = range;
    const words = new Int32Array(2 * (((max - min) >>> 5) + 1));
    for (let row = 0; row < values.length; row++) {
      const offset = (values[row] - min) | 0;
      words[(offset >>> 5) << 1] |= 1 << offset;
    }
    let size = 0;
    for (let at = 0; at < words.length; at += 2) {
      words[at + 1] = size;
      size += bitCount(words[at]);
    }
    [this.size, this.range, this.words] = [size, range, words];
  }

  /** The rank of each value, or -1 for one that is not in the set. */
  ranksOf(values: Float64Array): Int32Array {
    const { words } = this;
    const { min, max } = this.range;
    const ranks = new Int32Array(values.length);
    for (let row = 0; row < values.length; row++) {
      const value = values[row];
      const offset = (value - min) | 0;
      const at = (offset >>> 5) << 1;
      const isMember = value >= min && value <= max && min + offset === value && ((words[at] >>> offset) & 1) === 1;
      ranks[row] = isMember ? words[at + 1] + bitCount(words[at] & ~(-1 << offset)) : -1;
    }
    return ranks;
  }
}

function bitCount(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
