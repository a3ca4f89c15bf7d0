import { type Batch, concatBatches, takeBatch } from '../../data/batch';
import { type Column, columnOf, valueAt } from '../../data/column';
import { drain, type Flow, mapBatches, type Task } from '../../data/flow';
import { storageOf } from '../../data/types/definitions';
import type { GroupFunction } from '../../functions/definition';
import { columnRange } from '../combine/aggregator';
import { whereZero } from '../expressions/selection';
import { BatchBuffer } from '../memory/batch-buffer';
import { tooLarge } from '../memory/budget';
import type { Store, Stored } from '../memory/store';
import { Changes } from '../sort/changes';
import { sortFlow } from '../sort/runs';
import { selectRanks } from '../sort/select-ranks';
import { SortedRows } from '../window/sorted-rows';
import type { BoundCall } from './call';

/** Each rank is counted for separately, so with more than these a sort is quicker. */
const MOST_RANKS = 32;

/** Whether a large group of a call is quick to finish, as it needs no sort. */
export function selectsRanks({ method, distinct, orderBy, columnTypes }: BoundCall): boolean {
  if (!('group' in method) || distinct || orderBy.length > 0 || storageOf(columnTypes[0]) !== 'numbers') return false;
  return (method.group().ranked?.ranks(1).length ?? Infinity) <= MOST_RANKS;
}

/** The result of a call, as a column of one row, for one group whose values do not fit in memory. */
export function* aggregateLargeGroup(call: BoundCall, values: () => Flow, store: Store): Task<Column> {
  const read = (): Flow =>
    mapBatches(values(), (batch) => {
      const { columns, rows } = call.pick(batch.columns);
      return rows ? takeBatch({ ...batch, columns }, rows) : { ...batch, columns };
    });
  const selected = read();
  if ('accumulator' in call.method) {
    const accumulator = call.method.accumulator();
    accumulator.grow(1);
    yield* drain(arranged(call, selected, false, store), ({ length, columns }) => {
      accumulator.update(new Int32Array(length), columns);
    });
    return accumulator.finish(1);
  }
  const group = call.method.group();
  const { ranked } = group;
  if (ranked && selectsRanks(call)) {
    const { found, count } = yield* selectRanks(read, ranked.ranks);
    return count > 0 ? columnOf(call.type, [ranked.finish(found, count)]) : yield* inMemory(call, group, [], store);
  }
  if (!(group.finishSorted || ranked) || call.orderBy.length > 0) {
    return yield* inMemory(call, group, arranged(call, selected, false, store), store);
  }
  const pages: Stored[] = [];
  yield* drain(arranged(call, selected, true, store), (page) => pages.push(store.keepPart(page)));
  function* sorted(): Iterable<Column> {
    for (const { columns } of store.readAll(pages)) yield columns[0];
  }
  const count = pages.reduce((sum, { length }) => sum + length, 0);
  if (count === 0) return yield* inMemory(call, group, [], store);
  if (!ranked) return columnOf(call.type, [group.finishSorted?.(sorted(), count) ?? null]);
  const rows = SortedRows.stored(pages, store);
  const found = ranked.ranks(count).map((rank) => valueAt(rows.range(rank, rank + 1).columns[0], 0));
  return columnOf(call.type, [ranked.finish(found, count)]);
}

/** Applies ORDER BY and DISTINCT by sorting on disk, and leaves the arguments alone in each batch. */
function arranged(call: BoundCall, selected: Flow, byValue: boolean, store: Store): Flow {
  const ascending = Array.from({ length: call.argCount }, (_, position) => ({
    position,
    descending: false,
    nullsFirst: false,
  }));
  const by = byValue || call.distinct ? [...call.orderBy, ...ascending] : call.orderBy;
  const changes = new Changes();
  return mapBatches(by.length > 0 ? sortFlow(selected, by, store) : selected, (batch): Batch => {
    const args = columnRange(batch, 0, call.argCount);
    if (!call.distinct) return args;
    return takeBatch(args, whereZero(changes.next(args.columns, args.length).map((changed) => 1 - changed)));
  });
}

function* inMemory(call: BoundCall, group: GroupFunction, values: Flow, store: Store): Task<Column> {
  const buffer = new BatchBuffer();
  buffer.add({ length: 0, columns: call.columnTypes.slice(0, call.argCount).map((type) => columnOf(type, [])) });
  yield* drain(values, (batch) => {
    buffer.add(batch);
    if (2 * buffer.bytes <= store.budget.ceiling) return;
    throw tooLarge(`One group of ${call.label}`, 'Group more finely, or filter its rows', store.budget);
  });
  const { length, columns } = concatBatches(buffer.take());
  return group.finish(columns, Int32Array.of(0, length));
}
