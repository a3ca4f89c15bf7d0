import { sequence } from '../../data/arrays';
import { type Batch, takeBatch } from '../../data/batch';
import { type Column, numberColumn } from '../../data/column';
import { concat } from '../../data/concat';
import type { Task } from '../../data/flow';
import type { BoundCall } from '../aggregate/call';
import { aggregateLargeGroup } from '../aggregate/large-group';
import { aggregateGroups, firstOfEach } from '../aggregate/whole-groups';
import { KeyTable } from '../keys/key-table';
import { tooLarge } from '../memory/budget';
import type { Store } from '../memory/store';
import { MergedFrames } from './merged-frames';
import type { Frames } from './positions';
import { SortedRows } from './sorted-rows';

/** A generous guess at what one row of a frame takes while it is aggregated. */
const BYTES_PER_ROW = 32;
/** Frames that must be copied out are copied until they hold this many rows together. */
const COPIED_ROWS = 262_144;

/** Aggregates over frames where the call needs a frame's values: it is holistic, or has DISTINCT or ORDER BY. */
export class WholeFrames {
  private readonly call: BoundCall;
  private readonly rows: SortedRows;
  private readonly store: Store;
  /** Whether every frame starts where its partition does. */
  private readonly running: boolean;
  private remembered: { readonly frame: string; readonly result: Column } | undefined;

  constructor(call: BoundCall, running: boolean, rows: SortedRows, store: Store) {
    this.call = call;
    this.running = running;
    this.rows = rows;
    this.store = store;
  }

  *results(frames: Frames): Task<Column> {
    const { call, rows, store } = this;
    const [from, to] = [frames.starts[0], frames.ends[frames.ends.length - 1]];
    if (frames.starts.length === 1 && !rows.isOnePage) {
      if (this.remembered?.frame !== `${from} ${to}`) {
        this.remembered = {
          frame: `${from} ${to}`,
          result: yield* aggregateLargeGroup(call, () => rows.flow(from, to), store),
        };
      }
      return this.remembered.result;
    }
    if (!rows.isOnePage && (to - from) * BYTES_PER_ROW > store.budget.ceiling) {
      throw tooLarge(`The frame of ${call.label}`, 'Use a shorter frame or more partitions', store.budget);
    }
    const span = rows.range(from, to);
    const { columns, rows: picked = sequence(span.length) } = call.pick(span.columns);
    const shifted = { starts: frames.starts.map((at) => at - from), ends: frames.ends.map((at) => at - from) };
    let selected = keepRows({ ...shifted, values: { length: span.length, columns } }, picked);
    if (call.distinct && call.counts) return distinctCounts(selected);
    if (call.orderBy.length > 0 || (call.distinct && !this.running)) return yield* frameByFrame(call, selected);
    // In a running frame, DISTINCT is the same as keeping the first of each value in the partition.
    if (call.distinct) selected = keepRows(selected, firstOfEach(partitionsOf(selected), selected.values.columns));
    const plain: BoundCall = { ...call, distinct: false, pick: (own) => ({ columns: [...own], rows: undefined }) };
    if ('accumulator' in call.method) {
      return new MergedFrames(plain, call.method.accumulator, SortedRows.inMemory(selected.values)).results(selected);
    }
    const group = call.method.group();
    if (!group.finishFrames || !overlap(selected)) return yield* frameByFrame(plain, selected);
    return group.finishFrames(selected.values.columns, selected.starts, selected.ends);
  }
}

interface FramedValues extends Frames {
  readonly values: Batch;
}

/** Drops all but these rows, which ascend, and moves the frames to match. */
function keepRows({ starts, ends, values }: FramedValues, rows: Int32Array): FramedValues {
  const before = new Int32Array(values.length + 1);
  for (const row of rows) before[row + 1] = 1;
  for (let row = 0; row < values.length; row++) before[row + 1] += before[row];
  return {
    starts: starts.map((at) => before[at]),
    ends: ends.map((at) => before[at]),
    values: takeBatch(values, rows),
  };
}

/** For each row, the start of the last frame that starts at or before it. */
function partitionsOf({ starts, values }: FramedValues): Int32Array {
  const partitions = new Int32Array(values.length);
  for (const start of starts) if (start < values.length) partitions[start] = start;
  for (let row = 1; row < partitions.length; row++) partitions[row] ||= partitions[row - 1];
  return partitions;
}

/** COUNT(DISTINCT) as the frame moves: each row enters the tally of its value once, and leaves it once. */
function distinctCounts({ starts, ends, values }: FramedValues): Column {
  const table = new KeyTable();
  const ids = table.groupsOf(values);
  const tallies = new Int32Array(table.size);
  const counts = new Float64Array(starts.length);
  for (let frame = 0, start = 0, end = 0, count = 0; frame < counts.length; frame++) {
    while (end < ends[frame]) if (tallies[ids[end++]]++ === 0) count++;
    while (start < starts[frame]) if (--tallies[ids[start++]] === 0) count--;
    counts[frame] = count;
  }
  return numberColumn(counts);
}

function overlap({ starts, ends }: Frames): boolean {
  return starts.some((start, frame) => frame > 0 && start < ends[frame - 1]);
}

function* frameByFrame(call: BoundCall, { starts, ends, values }: FramedValues): Task<Column> {
  const results: Column[] = [];
  for (let first = 0, next = 0; first < starts.length; first = next) {
    let length = 0;
    for (; next < starts.length && length < COPIED_ROWS; next++) length += ends[next] - starts[next];
    const [groups, rows] = [new Int32Array(length), new Int32Array(length)];
    for (let frame = first, at = 0; frame < next; frame++) {
      groups.fill(frame - first, at, at + ends[frame] - starts[frame]);
      for (let row = starts[frame]; row < ends[frame]; row++) rows[at++] = row;
    }
    results.push(aggregateGroups(call, { groups, columns: takeBatch(values, rows).columns }, next - first));
    yield;
  }
  return concat(results);
}
