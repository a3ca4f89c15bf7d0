import { type Batch, concatBatches } from '../../data/batch';
import { columnOf } from '../../data/column';
import { type Flow, mapBatches, type Task } from '../../data/flow';
import type { Field, Join } from '../../planner/plan';
import { columnRange, type ShuffleBlock } from '../combine/aggregator';
import type { Environment } from '../expressions/compile';
import { hashPartitions } from '../keys/hash';
import { BatchBuffer } from '../memory/batch-buffer';
import type { Budget } from '../memory/budget';
import type { Store } from '../memory/store';
import { groupByKey } from '../operators';
import { HashJoin, heldAlone, keysOf, unlessEmpty } from './hash-join';
import { givesAlone, rowsAlone, type Side, streamedSide } from './sides';

// A join whose smaller side does not fit in memory: both sides are shuffled by key, and joined partition by partition.

/** The sink that shuffles one side. */
export interface Cogroup {
  readonly kind: 'cogroup';
  readonly join: Join;
  readonly side: Side;
  readonly partitions: number;
}

const INDEX_BYTES_PER_ROW = 24;
const FEWEST_PARTITIONS = 8;
/** Each partition takes about so much of a thread's memory while rows are shuffled. */
const PARTITION_BYTES = 32 * 1024;

/** What holding rows costs, with their index. */
export function bytesToHold(rows: number, bytes: number): number {
  return bytes + INDEX_BYTES_PER_ROW * rows;
}

/** Enough partitions for each to fit, with room for some to be larger than others. */
export function partitionsToFit(bytes: number, { working, threads }: Budget): number {
  const each = working / threads;
  return Math.ceil(Math.max(FEWEST_PARTITIONS, Math.min((4 * bytes) / each, each / PARTITION_BYTES)));
}

/** The map side of a `groupByKey` whose values are whole rows. */
export function shuffleSide(sink: Cogroup, input: Flow, environment: Environment, store: Store): Task<ShuffleBlock[]> {
  const { join, side, partitions: count } = sink;
  const keys = keysOf(join, side, environment);
  const partitioner = { count, partitionsOf: (batch: Batch) => hashPartitions(batch, count, 0) };
  const { mapSide } = groupByKey({ keyCount: join.keys.length, argCount: 0, partitioner, finish: () => [] });
  const keyed = (batch: Batch): Batch => ({ ...batch, columns: [...keys(batch).columns, ...batch.columns] });
  return mapSide(mapBatches(input, keyed), store);
}

/** Joins one partition. If its held rows still do not fit, as when one key has most, they are held a part at a time. */
export function* joinPartition(
  join: Join,
  [held, streamed]: readonly (readonly ShuffleBlock[])[],
  environment: Environment,
  store: Store,
): Flow {
  const side = streamedSide(join);
  const read = ({ stored }: ShuffleBlock): Batch => columnRange(store.read(stored), join.keys.length);
  const paired = streamed.map(({ stored }) => new Uint8Array(stored.length));
  const buffer = new BatchBuffer();
  let next = 0;
  do {
    while (next < held.length && bytesToHold(buffer.rows, buffer.bytes) < store.budget.working / 2) {
      buffer.add(read(held[next++]));
    }
    const part = asOneBatch(buffer.take(), join[join.broadcast].fields);
    const matched = givesAlone(join, join.broadcast) ? new Uint8Array(part.length) : undefined;
    const match = new HashJoin(join, part, environment).matcher(matched);
    const isLast = next === held.length;
    for (const [i, block] of streamed.entries()) {
      const batch = read(block);
      yield* match(batch, paired[i]);
      yield isLast && givesAlone(join, side) ? unlessEmpty(rowsAlone(join, side, batch, paired[i])) : undefined;
    }
    if (matched) yield* heldAlone(join, part, matched);
  } while (next < held.length);
}

export function asOneBatch(batches: readonly Batch[], fields: readonly Field[]): Batch {
  if (batches.length > 0) return concatBatches(batches);
  return { length: 0, columns: fields.map(({ type }) => columnOf(type, [])) };
}
