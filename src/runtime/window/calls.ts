import type { Batch } from '../../data/batch';
import type { Column } from '../../data/column';
import { nullsOf } from '../../data/column';
import { concat } from '../../data/concat';
import type { Task } from '../../data/flow';
import { isBatch } from '../../data/flow';
import { take } from '../../data/rearrange';
import { countBelow } from '../../functions/aggregates/ordinals';
import type { Catalog } from '../../functions/catalog';
import type { Seek, WindowRows } from '../../functions/definition';
import { siteOf } from '../../planner/build';
import type { WindowCall } from '../../planner/plan';
import { accumulates, bindCall } from '../aggregate/call';
import { definitionOf } from '../expressions/compile';
import type { Layout } from '../expressions/layout';
import type { Store } from '../memory/store';
import { MergedFrames } from './merged-frames';
import { distinctFrames, risingRuns } from './positions';
import type { SortedRows } from './sorted-rows';
import { WholeFrames } from './whole-frames';

/** Computes one call for some of the sorted rows, which are `batch`. */
type Calculator = (rows: WindowRows, batch: Batch) => Task<Column>;

export interface BoundWindowCall {
  /** Whether it is much quicker on all the rows at once. */
  readonly wantsAll: boolean;
  calculator(sorted: SortedRows, store: Store): Calculator;
}

export function bindWindowCall({ call, frame }: WindowCall, catalog: Catalog, layout: Layout): BoundWindowCall {
  if (catalog.get(call.name)?.kind === 'window') {
    const { kernel } = definitionOf(call, 'window', catalog).signatures[call.signature];
    const positions = call.args.map((arg) => layout.positionOf(arg));
    return {
      wantsAll: false,
      calculator(sorted) {
        const compute = kernel(siteOf(call));
        const seek = call.ignoresNulls ? seekValues(sorted, positions[0]) : seekRows;
        return function* (rows, { columns }) {
          yield;
          const args = positions.map((position) => columns[position]);
          return compute(rows, args, (argument, at) => sorted.fetch(positions[argument], at), seek);
        };
      },
    };
  }
  const bound = bindCall(call, catalog, layout);
  const merges = accumulates(call, catalog);
  return {
    wantsAll: !merges,
    calculator(sorted, store) {
      const { method } = bound;
      const merged =
        merges && 'accumulator' in method ? new MergedFrames(bound, method.accumulator, sorted) : undefined;
      const whole = new WholeFrames(bound, frame.start === -Infinity, sorted, store);
      return function* (rows) {
        const frames = distinctFrames(rows);
        const results: Column[] = [];
        for (const run of risingRuns(frames)) results.push(merged?.results(run) ?? (yield* whole.results(run)));
        return take(results.length === 1 ? results[0] : concat(results), frames.indexes);
      };
    },
  };
}

const seekRows: Seek = (from, n) => (n > 0 ? from + n - 1 : from + n);

/** Counts only the rows where a column is not NULL. */
function seekValues(sorted: SortedRows, column: number): Seek {
  const all = new Int32Array(sorted.length);
  let [row, count] = [0, 0];
  for (const batch of sorted.flow(0, sorted.length)) {
    if (!isBatch(batch)) continue;
    const nulls = nullsOf(batch.columns[column]);
    for (let i = 0; i < batch.length; i++, row++) if (!nulls?.[i]) all[count++] = row;
  }
  const present = all.subarray(0, count);
  return (from, n) => present[seekRows(countBelow(present, from), n)] ?? -1;
}
