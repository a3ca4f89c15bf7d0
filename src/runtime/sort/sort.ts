import { type Batch, takeBatch } from '../../data/batch';
import { type Flow, mapBatches, type Task } from '../../data/flow';
import type { Sort } from '../../planner/plan';
import { columnRange } from '../combine/aggregator';
import { Compiler, type Environment } from '../expressions/compile';
import { Layout } from '../expressions/layout';
import type { Store } from '../memory/store';
import type { SortColumn } from './order';
import { mergeRuns, type Run, sortedRuns } from './runs';
import { TopKFilter } from './top-k-filter';

/** The largest top-k for which a heap of scores is kept. */
const MAX_TOP_K = 100_000;

/** Sorts one input partition into runs, whose columns are the input's and then any computed keys. */
export function sortPartition(sort: Sort, input: Flow, environment: Environment, store: Store): Task<Run[]> {
  const { layout, by } = layoutOf(sort);
  const project = new Compiler(sort.fields, environment).projection(layout.exprs);
  const { top = Infinity } = sort;
  if (top > MAX_TOP_K || by.length === 0 || sort.keys[0].expr.type.kind === 'json') {
    return sortedRuns(mapBatches(input, project), by, store, top);
  }
  const topK = new TopKFilter(top, by[0]);
  const thin = (batch: Batch): Batch => takeBatch(batch, topK.admit(new Int32Array(batch.length), 1, batch.columns));
  return sortedRuns(mapBatches(mapBatches(input, project), thin), by, store, top);
}

/** Merges the runs of all partitions. It may give more than `top` rows. */
export function mergePartitions(sort: Sort, runs: Run[], store: Store): Flow {
  return mapBatches(mergeRuns(runs, layoutOf(sort).by, store), (batch) => columnRange(batch, 0, sort.fields.length));
}

function layoutOf({ fields, keys }: Sort): { layout: Layout; by: SortColumn[] } {
  const layout = new Layout(fields);
  return { layout, by: layout.ordering(keys) };
}
