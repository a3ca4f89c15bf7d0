import { grown } from '../../data/arrays';
import { BufferPool } from '../../data/buffer-pool';
import { type Column, lengthOf, nullsOf } from '../../data/column';
import type { IntervalCell } from '../../data/types/interval';
import { COMPARED_AS } from '../../data/values';
import type { SortColumn } from './order';

/**
 * Drops rows that cannot be among the first `k` of their group, so that few are left to sort. It keeps a heap of the
 * best `k` scores of each group. A score follows the first sort column, perhaps coarsely; rows that tie are kept.
 * That column may be of any type but json.
 */
export class TopKFilter {
  private readonly k: number;
  private readonly order: SortColumn;
  /** For each group, a heap with the worst of its best scores on top. */
  private heaps = new Float64Array(0);
  private readonly scratch = new BufferPool({ on: true });

  constructor(k: number, order: SortColumn) {
    this.k = Math.max(1, k);
    this.order = order;
  }

  get bytes(): number {
    return this.heaps.byteLength;
  }

  /** Takes note of these rows, and returns those that are still in the running. */
  admit(groups: Int32Array, groupCount: number, columns: readonly Column[]): Int32Array {
    const { k } = this;
    this.heaps = grown(this.heaps, groupCount * k, Infinity);
    const { heaps } = this;
    const scores = this.scores(columns);
    const rows = new Int32Array(groups.length);
    let count = 0;
    for (let row = 0; row < groups.length; row++) {
      const top = groups[row] * k;
      const score = scores[row];
      if (score > heaps[top]) continue;
      rows[count++] = row;
      let at = 0;
      for (let child = 1; child < k; child = 2 * at + 1) {
        if (child + 1 < k && heaps[top + child + 1] > heaps[top + child]) child++;
        if (heaps[top + child] <= score) break;
        heaps[top + at] = heaps[top + child];
        at = child;
      }
      heaps[top + at] = score;
    }
    return rows.subarray(0, count);
  }

  /** Of rows that were all admitted before, those that are in the running at the end. */
  finalists(groups: Int32Array, columns: readonly Column[]): Int32Array {
    const scores = this.scores(columns);
    const rows = new Int32Array(groups.length);
    let count = 0;
    for (let row = 0; row < groups.length; row++)
      if (scores[row] <= this.heaps[groups[row] * this.k]) rows[count++] = row;
    return rows.subarray(0, count);
  }

  private scores(columns: readonly Column[]): Float64Array {
    const column = columns[this.order.position];
    return scoresOf(column, this.order, this.scratch.array(this, Float64Array, lengthOf(column)));
  }
}

/** A row that sorts before another never has a higher score. */
function scoresOf(column: Column, { descending, nullsFirst }: SortColumn, scores: Float64Array): Float64Array {
  const sign = descending ? -1 : 1;
  if (column.kind === 'numbers') {
    const { values } = column;
    for (let row = 0; row < scores.length; row++)
      scores[row] = sign * (Number.isNaN(values[row]) ? Infinity : values[row]);
  } else if (column.kind === 'text') {
    for (let row = 0; row < scores.length; row++) scores[row] = sign * column.dictionary.prefix(column.codes[row]);
  } else {
    for (let row = 0; row < scores.length; row++)
      scores[row] =
        sign * Number((column.values[row] as Partial<IntervalCell> | null)?.[COMPARED_AS] ?? column.values[row]);
  }
  const nulls = nullsOf(column);
  if (nulls)
    for (let row = 0; row < scores.length; row++) if (nulls[row]) scores[row] = nullsFirst ? -Infinity : Infinity;
  return scores;
}
