import { type Batch, takeBatch } from '../../data/batch';
import { takeValues } from '../aggregate/call';
import { columnRange, type GroupValues } from '../combine/aggregator';
import { KeyTable } from '../keys/key-table';
import type { SortColumn } from '../sort/order';
import { TopKFilter } from '../sort/top-k-filter';

/** Before the shuffle: drops the rows that `k` rows of their partition have beaten already. */
export function thinning(k: number, order: SortColumn, keyCount: number, working: number): (batch: Batch) => Batch {
  let [table, topK] = [new KeyTable(), new TopKFilter(k, order)];
  return (batch) => {
    if (table.bytes + topK.bytes > working / 2) [table, topK] = [new KeyTable(), new TopKFilter(k, order)];
    const groups = table.groupsOf(columnRange(batch, 0, keyCount));
    return takeBatch(batch, topK.admit(groups, table.size, batch.columns.slice(keyCount)));
  };
}

/** After the shuffle: drops the rows that any `k` rows of their partition beat. */
export function finalists(k: number, order: SortColumn, values: GroupValues, count: number): GroupValues {
  if (count * k >= values.groups.length) return values;
  const topK = new TopKFilter(k, order);
  topK.admit(values.groups, count, values.columns);
  return takeValues(values, topK.finalists(values.groups, values.columns));
}
