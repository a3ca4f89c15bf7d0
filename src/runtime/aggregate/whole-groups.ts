import { type Column, numberColumn } from '../../data/column';
import { concat } from '../../data/rearrange';
import type { GroupValues } from '../combine/aggregator';
import { bucketsOf } from '../keys/buckets';
import { KeyTable } from '../keys/key-table';
import { sortedRows } from '../sort/order';
import { type BoundCall, takeValues } from './call';

/** The results of a call for `count` groups, from the values that it selected, which are all in memory. */
export function aggregateGroups(call: BoundCall, selected: GroupValues, count: number): Column {
  let values = selected;
  if (call.orderBy.length > 0) {
    values = takeValues(values, sortedRows({ length: values.groups.length, columns: values.columns }, call.orderBy));
  }
  if (call.distinct) values = takeValues(values, firstOfEach(values.groups, values.columns.slice(0, call.argCount)));
  const args = values.columns.slice(0, call.argCount);
  if ('accumulator' in call.method) {
    const accumulator = call.method.accumulator();
    accumulator.grow(count);
    accumulator.update(values.groups, args);
    return accumulator.finish(count);
  }
  const { offsets, places } = bucketsOf(values.groups, count);
  const arranged = args.map((column) => concat([column], places));
  return call.method.group().finish(arranged, offsets);
}

/** The rows at which each group first has each value. */
export function firstOfEach(groups: Int32Array, columns: readonly Column[]): Int32Array {
  const table = new KeyTable();
  const ids = table.groupsOf({ length: groups.length, columns: [numberColumn(Float64Array.from(groups)), ...columns] });
  const rows = new Int32Array(table.size);
  for (let row = ids.length - 1; row >= 0; row--) rows[ids[row]] = row;
  return rows;
}
