import { concatBatches, sliceBatch } from '../../data/batch';
import { type Column, numberColumn } from '../../data/column';
import { concat } from '../../data/concat';
import { runSync } from '../../data/flow';
import type { GroupValues } from '../combine/aggregator';
import { bucketsOf } from '../keys/buckets';
import { hashPartitions } from '../keys/hash';
import { KeyTable } from '../keys/key-table';
import { sortedRows } from '../sort/order';
import { type BoundCall, takeValues } from './call';

const CACHED_ROWS = 16_384;

/** The results of a call for `count` groups, from the values that it selected, which are all in memory. */
export function aggregateGroups(call: BoundCall, selected: GroupValues, count: number): Column {
  let values = selected;
  if (call.orderBy.length > 0) {
    values = takeValues(
      values,
      runSync(sortedRows({ length: values.groups.length, columns: values.columns }, call.orderBy)),
    );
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
  const isOneGroup = groups.every((group) => group === groups[0]);
  const keys = {
    length: groups.length,
    columns: isOneGroup ? columns : [numberColumn(new Float64Array(groups)), ...columns],
  };
  // Many rows are partitioned first, so that each key table stays in the processor's cache.
  const count = Math.min(1024, Math.ceil(keys.length / CACHED_ROWS));
  const { offsets, places } = bucketsOf(hashPartitions(keys, count, 1), count);
  const arranged = concatBatches([keys], places);
  const isFirst = new Uint8Array(keys.length);
  for (let part = 0; part < count; part++) {
    const ids = new KeyTable().groupsOf(sliceBatch(arranged, offsets[part], offsets[part + 1]));
    for (let i = 0, next = 0; i < ids.length; i++) {
      if (ids[i] === next) [isFirst[offsets[part] + i], next] = [1, next + 1];
    }
  }
  let firsts = 0;
  for (let row = 0; row < places.length; row++) if (isFirst[places[row]] === 1) places[firsts++] = row;
  return places.subarray(0, firsts);
}
