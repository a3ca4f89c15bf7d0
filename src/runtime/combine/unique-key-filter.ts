import type { Batch } from '../../data/batch';
import type { Task } from '../../data/flow';
import { complement } from '../expressions/selection';
import { hashRows } from '../keys/hash';
import type { Store } from '../memory/store';
import { type Aggregator, columnRange, keyWidth, type ShuffleBlock } from './aggregator';
import { recordsOf } from './shuffle';

/** With so many bits for each record, about one key in thirty is wrongly taken to repeat. */
const BITS_PER_RECORD = 32;
/** Its hash, and its bits in each of two sets. */
const BYTES_PER_RECORD = 20;

/**
 * Finds the records of a partition whose key's hash occurs only once. Each is a group by itself, and needs no key
 * table. Where nearly all keys are distinct, that table would be most of the work.
 */
export class UniqueKeyFilter {
  private readonly hashes = new Map<ShuffleBlock, Int32Array>();
  private readonly seen: Int32Array;
  private readonly repeated: Int32Array;
  private readonly shift: number;

  private constructor(records: number) {
    this.shift = Math.clz32(records * BITS_PER_RECORD);
    this.seen = new Int32Array(1 << (27 - this.shift));
    this.repeated = new Int32Array(this.seen.length);
  }

  /** Gives a filter only if the map side gave up combining, which is the sign of such keys. */
  static *over(
    aggregator: Aggregator,
    blocks: readonly ShuffleBlock[],
    store: Store,
  ): Task<UniqueKeyFilter | undefined> {
    const records = recordsOf(blocks);
    const uncombined = recordsOf(blocks.filter(({ content }) => content.kind === 'args'));
    if (!aggregator.mapSideCombine || aggregator.keepsStates || aggregator.buffers || uncombined <= records / 2)
      return undefined;
    if (records * BYTES_PER_RECORD > Math.min(store.budget.working / 2, 2 ** 28)) return undefined;
    const filter = new UniqueKeyFilter(records);
    let repeats = 0;
    for (const block of blocks) {
      repeats += filter.note(block, columnRange(store.read(block.stored), 0, keyWidth(aggregator)));
      if (repeats > records / 8) return undefined;
      yield;
    }
    return filter;
  }

  /** The rows of a block that are alone with their key, and the others. */
  sift(block: ShuffleBlock): { alone: Int32Array; others: Int32Array } {
    const { repeated, shift } = this;
    const hashes = this.hashes.get(block) ?? new Int32Array(0);
    const rows = new Int32Array(hashes.length);
    let count = 0;
    for (let row = 0; row < hashes.length; row++) {
      const bit = hashes[row] >>> shift;
      rows[count] = row;
      count += ~(repeated[bit >> 5] >>> bit) & 1;
    }
    this.hashes.delete(block);
    const alone = rows.subarray(0, count);
    return { alone, others: complement(alone, hashes.length) };
  }

  /** Returns how many of the keys seem to have come before. */
  private note(block: ShuffleBlock, keys: Batch): number {
    let repeats = 0;
    const { seen, repeated, shift } = this;
    // Any seed but that of the partitions, whose high bits all these keys share.
    const hashes = hashRows(keys, -2);
    for (let row = 0; row < hashes.length; row++) {
      const bit = hashes[row] >>> shift;
      repeated[bit >> 5] |= seen[bit >> 5] & (1 << bit);
      repeats += (seen[bit >> 5] >>> bit) & 1;
      seen[bit >> 5] |= 1 << bit;
    }
    this.hashes.set(block, hashes);
    return repeats;
  }
}
