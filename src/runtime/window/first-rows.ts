import { type Batch, chunks, concatBatches, takeBatch } from '../../data/batch';
import { concatIntegers } from '../../data/concat';
import type { Flow } from '../../data/flow';
import { isBatch } from '../../data/flow';
import { takeIntegers } from '../../data/rearrange';
import { takeValues } from '../aggregate/call';
import { columnRange, type GroupValues } from '../combine/aggregator';
import { KeyTable } from '../keys/key-table';
import { BatchBuffer } from '../memory/batch-buffer';
import type { SortColumn } from '../sort/order';
import { TopKFilter } from '../sort/top-k-filter';

/** Once nearly every one of this many rows has had a new key, there is little to drop before the shuffle. */
const TRIAL_ROWS = 65_536;

/**
 * The map side of top-n by key, which is algebraic: the state of a key is its best `k` rows so far. The states go to
 * the shuffle at the end, or when memory is full.
 */
export function* bestRows(input: Flow, k: number, order: SortColumn, keyCount: number, working: number): Flow {
  let [table, topK, rows, limit] = [new KeyTable(), new TopKFilter(k, order), 0, TRIAL_ROWS];
  const held = new BatchBuffer();
  const groups: Int32Array[] = [];
  /** Empties `held`, and gives those of its rows that have not been beaten since. */
  function survivors(): { batch: Batch; ids: Int32Array } {
    const [all, ids] = [concatBatches(held.take(), undefined, ArrayBuffer), concatIntegers(groups.splice(0))];
    const kept = topK.finalists(ids, all.columns.slice(keyCount));
    return { batch: takeBatch(all, kept), ids: takeIntegers(ids, kept) };
  }
  let pays = true;
  for (const item of input) {
    if (!isBatch(item) || !pays) {
      yield item;
      continue;
    }
    const ids = table.groupsOf(columnRange(item, 0, keyCount));
    const admitted = topK.admit(ids, table.size, item.columns.slice(keyCount));
    held.add(takeBatch(item, admitted));
    groups.push(takeIntegers(ids, admitted));
    rows += item.length;
    pays = rows < TRIAL_ROWS || table.size < 0.88 * rows;
    const isFull = table.bytes + topK.bytes + 2 * held.bytes > working / 2;
    if (pays && !isFull && held.rows < limit) {
      yield;
      continue;
    }
    const best = survivors();
    limit = TRIAL_ROWS + 4 * best.batch.length;
    if (pays && !isFull) {
      held.add(best.batch);
      groups.push(best.ids);
    } else {
      yield* chunks(best.batch);
      [table, topK, rows] = [new KeyTable(), new TopKFilter(k, order), 0];
    }
  }
  if (held.rows > 0) yield* chunks(survivors().batch);
}

/** After the shuffle: drops the rows that any `k` rows of their partition beat. */
export function finalists(k: number, order: SortColumn, values: GroupValues, count: number): GroupValues {
  if (count * k >= values.groups.length) return values;
  const topK = new TopKFilter(k, order);
  topK.admit(values.groups, count, values.columns);
  return takeValues(values, topK.finalists(values.groups, values.columns));
}
