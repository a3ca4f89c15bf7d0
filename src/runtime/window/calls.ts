import type { Batch } from '../../data/batch';
import type { Column } from '../../data/column';
import type { Task } from '../../data/flow';
import { take } from '../../data/rearrange';
import type { Catalog } from '../../functions/catalog';
import type { WindowRows } from '../../functions/definition';
import { siteOf } from '../../planner/build';
import type { WindowCall } from '../../planner/plan';
import { accumulates, bindCall } from '../aggregate/call';
import { definitionOf } from '../expressions/compile';
import type { Layout } from '../expressions/layout';
import type { Store } from '../memory/store';
import { MergedFrames } from './merged-frames';
import { distinctFrames } from './positions';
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
        return function* (rows, { columns }) {
          yield;
          const args = positions.map((position) => columns[position]);
          return compute(rows, args, (argument, at) => sorted.fetch(positions[argument], at));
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
        return take(merged?.results(frames) ?? (yield* whole.results(frames)), frames.indexes);
      };
    },
  };
}
