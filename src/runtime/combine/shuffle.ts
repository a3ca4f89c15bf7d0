import { type Batch, concatBatches } from '../../data/batch';
import { concatIntegers } from '../../data/concat';
import { bucketsOf } from '../keys/buckets';
import { hashPartitions } from '../keys/hash';
import { BatchBuffer } from '../memory/batch-buffer';
import type { Store } from '../memory/store';
import { type Aggregator, type Content, columnRange, keyWidth, type ShuffleBlock } from './aggregator';

/** The key table of so many records stays in the processor's cache, where it is several times as fast. */
const PARTITION_RECORDS = 32_768;
/** A shorter block costs more to pack and send than to merge. */
const BLOCK_RECORDS = 2048;
const FEWEST_PARTITIONS = 8;
const MOST_PARTITIONS = 64;

/** Cuts batches into blocks by the hash of their keys and stores them, in order. All spilling by key happens here. */
export class ShuffleWriter {
  private readonly blocks: ShuffleBlock[] = [];
  private readonly aggregator: Aggregator;
  private readonly store: Store;
  /** How many times these rows were partitioned before. */
  private readonly depth: number;
  /** It grows with the number of rows that are cut at once. */
  private partitions: number;
  private readonly values = new BatchBuffer();
  private readonly others = new BatchBuffer();
  private othersContent: Content = { kind: 'keys' };

  constructor(aggregator: Aggregator, store: Store, depth = 0, partitions = depth > 0 ? FEWEST_PARTITIONS : 1) {
    this.aggregator = aggregator;
    this.store = store;
    this.depth = depth;
    this.partitions = aggregator.partitioner?.count ?? partitions;
  }

  write(content: Content, batch: Batch): void {
    if (batch.length === 0) return;
    const buffer = content.kind === 'values' ? this.values : this.others;
    if (buffer === this.others) {
      if (content.kind !== this.othersContent.kind) this.flush(buffer, false);
      this.othersContent = content;
    }
    buffer.add(batch);
    if (buffer.rows >= MOST_PARTITIONS * BLOCK_RECORDS || buffer.bytes > this.store.budget.working / 4)
      this.flush(buffer, true);
  }

  finish(): ShuffleBlock[] {
    this.flush(this.values, false);
    this.flush(this.others, false);
    return this.blocks;
  }

  /** A few rows are left in one block, unless they are few because memory is `full`. */
  private flush(buffer: BatchBuffer, full: boolean): void {
    if (buffer.rows === 0) return;
    const { aggregator, store, depth } = this;
    const { partitioner } = aggregator;
    const content: Content = buffer === this.values ? { kind: 'values' } : this.othersContent;
    const width = keyWidth(aggregator);
    if (!partitioner && width > 0 && (full || buffer.rows >= PARTITION_RECORDS)) {
      this.partitions = Math.max(this.partitions, partitionsFor(buffer.rows / BLOCK_RECORDS));
    }
    const of = this.partitions;
    if (of === 1 && !partitioner) {
      this.blocks.push({ content, partition: 0, of, stored: store.keep(concatBatches(buffer.take())) });
      return;
    }
    const partitions = buffer.batches.map((batch) => {
      const keys = columnRange(batch, 0, width);
      return partitioner?.partitionsOf(keys) ?? hashPartitions(keys, of, depth);
    });
    const { offsets, places } = bucketsOf(concatIntegers(partitions), of);
    store.keepRanges(buffer, places, offsets).forEach((stored, partition) => {
      if (stored) this.blocks.push({ content, partition, of, stored });
    });
  }
}

/** The power of two nearest to `wanted`, within bounds. */
function partitionsFor(wanted: number): number {
  return Math.min(MOST_PARTITIONS, Math.max(FEWEST_PARTITIONS, 2 ** Math.round(Math.log2(wanted))));
}

/**
 * Gathers the blocks of all input partitions, given in input order, by hash partition. Partitions that have nothing
 * are left out, unless there is a partitioner.
 */
export function exchange(
  aggregator: Aggregator,
  blocks: readonly ShuffleBlock[],
  store: Store,
  depth = 0,
): ShuffleBlock[][] {
  const count = aggregator.partitioner?.count ?? partitionCount(aggregator, blocks);
  const partitions: ShuffleBlock[][] = Array.from({ length: count }, () => []);
  for (const block of blocks) {
    for (const part of block.of < count ? cutFiner(aggregator, block, store, depth, count) : [block]) {
      partitions[Math.floor((part.partition * count) / part.of)].push(part);
    }
  }
  return aggregator.partitioner ? partitions : partitions.filter((partition) => partition.length > 0);
}

export function seedBlocks(aggregator: Aggregator, store: Store): ShuffleBlock[] {
  const writer = new ShuffleWriter(aggregator, store);
  if (aggregator.seeds) writer.write({ kind: 'keys' }, aggregator.seeds);
  return writer.finish();
}

/** As many as the records need, but no more than most of them are cut into already. */
function partitionCount(aggregator: Aggregator, blocks: readonly ShuffleBlock[]): number {
  const records = recordsOf(blocks);
  if (keyWidth(aggregator) === 0 || (records < 4 * PARTITION_RECORDS && blocks.every(({ of }) => of === 1))) return 1;
  const tooCoarse = (count: number): number => recordsOf(blocks.filter(({ of }) => of < count));
  let count = partitionsFor(records / PARTITION_RECORDS);
  while (count > FEWEST_PARTITIONS && tooCoarse(count) > records / 8) count /= 2;
  return count;
}

function cutFiner(
  aggregator: Aggregator,
  { content, stored }: ShuffleBlock,
  store: Store,
  depth: number,
  count: number,
): ShuffleBlock[] {
  const writer = new ShuffleWriter(aggregator, store, depth, count);
  writer.write(content, store.read(stored));
  return writer.finish();
}

/** The records that crossed a shuffle. Where values are buffered, that is every row. */
export function recordsIn(aggregator: Aggregator, blocks: readonly ShuffleBlock[]): number {
  return recordsOf(blocks.filter(({ content }) => !aggregator.buffers || content.kind === 'values'));
}

export function recordsOf(blocks: readonly ShuffleBlock[]): number {
  return blocks.reduce((sum, { stored }) => sum + stored.length, 0);
}
