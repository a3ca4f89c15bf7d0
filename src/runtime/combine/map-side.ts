import type { Batch } from '../../data/batch';
import type { BufferPool } from '../../data/buffer-pool';
import type { Store } from '../memory/store';
import {
  type Aggregator,
  type Content,
  columnRange,
  type GroupingSets,
  keyWidth,
  type ShuffleBlock,
} from './aggregator';
import { CombinerTable } from './combiner-table';
import { ShuffleWriter } from './shuffle';

const ARGS: Content = { kind: 'args' };
const VALUES: Content = { kind: 'values' };

/** A table of fewer groups than this stays in the processor's cache, so combining always pays. */
const CACHED_GROUPS = 56_000;
/** The share of rows that make a new group, above which combining is put off. At first it means 140,000 keys or more. */
const [NEARLY_ALL, MANY] = [0.8, 0.5];
/** Combining resumes when each key has come about so many times, so that the shuffle grows with the keys alone. */
const REPEATS = 10;

/**
 * The combiners of one input partition. They go to the shuffle when memory is full, or when they
 * outgrow the processor's cache. Rows are then partitioned first, and each partition is combined in a table that fits.
 */
export class MapSideCombiners {
  private readonly aggregator: Aggregator;
  private readonly store: Store;
  private readonly bufferPool: BufferPool | undefined;
  private readonly writer: ShuffleWriter;
  /** Whether rows are combined by all their keys, and the grouping sets are made from those groups. */
  private readonly mergesSubtotals: boolean;
  /** Absent while rows go to the shuffle uncombined. */
  private combiners: CombinerTable | undefined;
  /** The rows that `combiners` has absorbed. */
  private rows = 0;
  /** While rows go uncombined: how many more will. Below 0 once combining has resumed. */
  private pause = 0;

  constructor(aggregator: Aggregator, store: Store, bufferPool?: BufferPool) {
    this.aggregator = aggregator;
    this.store = store;
    this.bufferPool = bufferPool;
    this.writer = new ShuffleWriter(aggregator, store);
    this.mergesSubtotals = aggregator.sets?.mergeSubtotals === true;
    this.restart(aggregator.mapSideCombine);
  }

  mergeValues({ length, columns }: Batch): void {
    const { keyCount, argCount, combined, buffers } = this.aggregator;
    if (combined.length > 0 || !buffers) {
      const args = columnRange({ length, columns }, 0, keyCount + argCount);
      for (const batch of this.mergesSubtotals ? [args] : this.inEverySet(args)) this.combine(batch);
    }
    if (!buffers) return;
    const values = { length, columns: columns.toSpliced(keyCount, argCount) };
    for (const batch of this.inEverySet(values)) this.writer.write(VALUES, batch);
  }

  toBlocks(): ShuffleBlock[] {
    if (this.combiners) this.flush(this.combiners);
    return this.writer.finish();
  }

  private combine(args: Batch): void {
    const { combiners, mergesSubtotals } = this;
    if (!combiners) {
      for (const batch of mergesSubtotals ? this.inEverySet(args) : [args]) this.writer.write(ARGS, batch);
      this.pause -= args.length;
      if (this.pause < 0 && this.aggregator.mapSideCombine) this.restart(true);
      return;
    }
    combiners.absorb(ARGS, args);
    this.rows += args.length;
    if (this.aggregator.partitioner) return;
    const { rows, pause } = this;
    const { size } = combiners.table;
    const isFull = combiners.bytes > this.store.budget.working;
    const isSparse = !mergesSubtotals && size > rows * (size < 8 * CACHED_GROUPS ? NEARLY_ALL : MANY);
    if (!isFull && (!isSparse || size < CACHED_GROUPS || pause < 0)) return;
    this.flush(combiners);
    this.restart(!isSparse);
    // Among k keys, n rows repeat one about n² / 2k times.
    if (isSparse) this.pause = isFull ? Infinity : (REPEATS * rows * rows) / (2 * (rows - size));
  }

  private restart(combines: boolean): void {
    const { aggregator } = this;
    const width = this.mergesSubtotals ? aggregator.keyCount : keyWidth(aggregator);
    this.combiners = combines ? new CombinerTable(aggregator.combined, width) : undefined;
    this.rows = 0;
    // A combiner copies what it needs of a batch, so the reader may reuse its buffers. The shuffle keeps the batch.
    if (this.bufferPool) this.bufferPool.on = combines && !aggregator.buffers;
  }

  private flush(combiners: CombinerTable): void {
    if (combiners.table.size === 0) return;
    const { content, batch } = combiners.states();
    if (!this.mergesSubtotals) this.writer.write(content, batch);
    for (const finer of this.mergesSubtotals ? this.inEverySet(batch) : []) {
      const subtotals = new CombinerTable(this.aggregator.combined, keyWidth(this.aggregator));
      subtotals.absorb(content, finer, true);
      this.writer.write(content, subtotals.states().batch);
    }
  }

  private inEverySet(batch: Batch): Iterable<Batch> {
    const { sets, keyCount } = this.aggregator;
    return sets ? expand(batch, keyCount, sets) : [batch];
  }
}

/** The batch once for each grouping set, with the keys outside the set blanked and the set's index as one more key. */
function* expand({ length, columns }: Batch, keyCount: number, sets: GroupingSets): Generator<Batch, void, void> {
  for (const [set, kept] of sets.kept.entries()) {
    const keys = sets.blank(set, length);
    for (const key of kept) keys[key] = columns[key];
    yield { length, columns: keys.concat(columns.slice(keyCount)) };
  }
}
