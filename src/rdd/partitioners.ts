import { BykeyError } from '../data/errors';
import type { Value } from '../data/types/type';
import { compareValues, identityText } from '../data/values';

/** Says which partition each key belongs in. Keys that are equal by value must get the same one. */
export interface Partitioner<K = unknown> {
  readonly numPartitions: number;
  /** A whole number from 0 to `numPartitions - 1`. */
  getPartition(key: K): number;
  /** Whether `other` places every key as this does, which saves a shuffle. By default only this very object does. */
  equals?(other: unknown): boolean;
}

/** Places keys by their hash. Integers and strings land where they do in Spark on the JVM. */
export class HashPartitioner implements Partitioner {
  readonly numPartitions: number;

  constructor(numPartitions: number) {
    this.numPartitions = partitionCount(numPartitions, 0);
  }

  getPartition(key: unknown): number {
    return ((hashCode(key) % this.numPartitions) + this.numPartitions) % this.numPartitions;
  }

  equals(other: unknown): boolean {
    return other instanceof HashPartitioner && other.numPartitions === this.numPartitions;
  }
}

const SAMPLES_PER_PARTITION = 1000;

/**
 * Places keys in ranges of about equal size, so that every key of a partition comes before those of the next. As in
 * Spark, making one computes `pairs` to sample their keys, and few distinct keys give fewer partitions than asked for.
 */
export class RangePartitioner<K = unknown> implements Partitioner<K> {
  readonly numPartitions: number;
  private readonly ascending: boolean;
  /** The greatest key of each range but the last, ascending. */
  private readonly bounds: readonly K[];

  constructor(numPartitions: number, pairs: { keys(): { collect(): K[] } }, ascending = true) {
    if (typeof pairs?.keys !== 'function' || Array.isArray(pairs)) {
      throw new BykeyError(
        'type',
        'A RangePartitioner needs an RDD of pairs to sample: new RangePartitioner(4, pairs).',
      );
    }
    this.ascending = ascending;
    this.bounds = partitionCount(numPartitions, 0) > 1 ? boundsOf(pairs.keys().collect(), numPartitions) : [];
    this.numPartitions = this.bounds.length + 1;
  }

  getPartition(key: K): number {
    let low = 0;
    for (let high = this.bounds.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (compareKeys(key, this.bounds[middle]) > 0) low = middle + 1;
      else high = middle;
    }
    return this.ascending ? low : this.bounds.length - low;
  }

  equals(other: unknown): boolean {
    if (!(other instanceof RangePartitioner) || other.ascending !== this.ascending) return false;
    return identityText(other.bounds) === identityText(this.bounds);
  }
}

function boundsOf<K>(keys: readonly K[], wanted: number): K[] {
  const stride = Math.ceil(keys.length / (wanted * SAMPLES_PER_PARTITION));
  const sample = keys.filter((_, i) => i % stride === 0).sort(compareKeys);
  const count = Math.min(wanted, sample.length);
  const bounds: K[] = [];
  for (const [i, key] of sample.entries()) {
    const isDue = bounds.length < count - 1 && (i + 1) * count >= (bounds.length + 1) * sample.length;
    if (isDue && (bounds.length === 0 || compareKeys(key, bounds.at(-1)) > 0)) bounds.push(key);
  }
  return bounds;
}

/** The order of SQL's ORDER BY. */
export function compareKeys(a: unknown, b: unknown): number {
  return compareValues((a ?? null) as Value, (b ?? null) as Value);
}

const bits = new DataView(new ArrayBuffer(8));

/** Java's `hashCode`. A whole number is an `Integer` if it fits and else a `Long`, be it a number or a bigint. */
function hashCode(key: unknown): number {
  if (key === null || key === undefined) return 0;
  if (typeof key === 'boolean') return key ? 1231 : 1237;
  if (typeof key === 'number' || typeof key === 'bigint') {
    if (Number(key) === (Number(key) | 0)) return Number(key) | 0;
    if (typeof key === 'bigint' || Number.isInteger(key)) bits.setBigInt64(0, BigInt(key));
    else bits.setFloat64(0, Number.isNaN(key) ? Number.NaN : key);
    return bits.getInt32(0) ^ bits.getInt32(4);
  }
  const text = typeof key === 'string' ? key : identityText(key);
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  return hash;
}

export function partitionCount(count: unknown, least: number): number {
  if (typeof count === 'number' && Number.isInteger(count) && count >= least) return count;
  throw new BykeyError('type', `A number of partitions must be a whole number of ${least} or more, not ${count}.`);
}

export function checkedPartitioner<K>(partitioner: Partitioner<K>): Partitioner<K> {
  if (typeof partitioner?.getPartition !== 'function') {
    throw new BykeyError('type', 'A partitioner must be like new HashPartitioner(4): { numPartitions, getPartition }.');
  }
  partitionCount(partitioner.numPartitions, 0);
  return partitioner;
}

/** Asks a partitioner, which may be the user's, and checks its answer. */
export function partitionOf<K>(partitioner: Partitioner<K>, key: K): number {
  const partition = partitioner.getPartition(key);
  if (Number.isInteger(partition) && partition >= 0 && partition < partitioner.numPartitions) return partition;
  throw new BykeyError(
    'function',
    `getPartition gave ${partition} for the key ${identityText(key).slice(0, 80)}. ` +
      `It must give a whole number from 0 and below numPartitions, which is ${partitioner.numPartitions}.`,
  );
}
