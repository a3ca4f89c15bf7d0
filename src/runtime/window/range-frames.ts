import type { Batch } from '../../data/batch';
import { BATCH_ROWS } from '../../data/batch';
import type { Column } from '../../data/column';
import { valueAt, valuesOf } from '../../data/column';
import type { Value } from '../../data/types/type';
import { compareValues } from '../../data/values';
import type { Frame, SortKey } from '../../planner/plan';
import type { Layout } from '../expressions/layout';
import type { Frames, Positions } from './positions';
import type { SortedRows } from './sorted-rows';

/** Finds the ends that a RANGE frame gives by value, for some of the sorted rows, which are `batch`. */
type RangeFinder = (positions: Positions, batch: Batch) => Partial<Frames>;

export function bindRangeFrame(
  { bounds, start, end }: Frame,
  order: SortKey,
  layout: Layout,
): (sorted: SortedRows) => RangeFinder {
  if (!bounds) return () => () => ({});
  const [key, low, high] = bounds.map((expr) => layout.positionOf(expr));
  return (sorted) => {
    const [first, last] = [false, true].map((isEnd) => new Edge(sorted, key, order, isEnd));
    return (positions, { columns }) => ({
      starts: Math.abs(start) === 1 ? first.find(positions, columns[low]) : undefined,
      ends: Math.abs(end) === 1 ? last.find(positions, columns[high]) : undefined,
    });
  };
}

/** One end of the frame. It walks from where it was for the row before, so it passes each row about once. */
class Edge {
  private position = 0;
  /** The sort keys of some rows around `position`. */
  private near: { readonly from: number; readonly keys: readonly Value[] } = { from: 0, keys: [] };

  constructor(
    private readonly sorted: SortedRows,
    private readonly key: number,
    private readonly order: SortKey,
    private readonly isEnd: boolean,
  ) {}

  find({ partitionStarts, partitionEnds, peerStarts, peerEnds }: Positions, bounds: Column): Int32Array {
    return partitionStarts.map((first, i) => {
      const bound = valueAt(bounds, i);
      // No value is within any distance of NULL, so such a row has only its peers.
      if (bound === null) return this.isEnd ? peerEnds[i] : peerStarts[i];
      let position = Math.max(this.position, first);
      while (position > first && !this.isBefore(position - 1, bound)) position--;
      while (position < partitionEnds[i] && this.isBefore(position, bound)) position++;
      this.position = position;
      return position;
    });
  }

  private isBefore(row: number, bound: Value): boolean {
    if (row < this.near.from || row >= this.near.from + this.near.keys.length) {
      const from = Math.max(0, row - BATCH_ROWS / 8);
      this.near = {
        from,
        keys: valuesOf(this.sorted.range(from, Math.min(from + BATCH_ROWS, this.sorted.length)).columns[this.key]),
      };
    }
    const key = this.near.keys[row - this.near.from];
    if (key === null) return this.order.nullsFirst;
    const order = this.order.descending ? compareValues(bound, key) : compareValues(key, bound);
    return order < 0 || (order === 0 && this.isEnd);
  }
}
