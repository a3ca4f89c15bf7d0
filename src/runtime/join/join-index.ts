import { sequence } from '../../data/arrays';
import { BATCH_ROWS, type Batch, takeBatch } from '../../data/batch';
import { asNumbers, eitherNull, nullsOf } from '../../data/column';
import type { JoinKey } from '../../planner/plan';
import { whereZero } from '../expressions/selection';
import { bucketsOf } from '../keys/buckets';
import { KeyTable } from '../keys/key-table';
import { IntegerRanks, integerRange } from './integer-ranks';

/** Integer keys are ranked if their range is at most so many times their count, which costs up to 32 bytes a row. */
const SPARSEST = 128;

/** A streamed row and a held row at each position. */
export type Pairs = readonly [ours: Int32Array, theirs: Int32Array];

/** The held rows of a join, grouped by key. */
export class JoinIndex {
  /** The group of each key, or -1 where no held row has it. */
  readonly groupsOf: (keys: Batch) => Int32Array;
  /** Whether no two held rows have the same key. */
  readonly unique: boolean;
  private readonly largestGroup: number;
  /** The held rows of group g are `rows[offsets[g]]` to `rows[offsets[g + 1]]`. */
  private readonly offsets: Int32Array;
  private readonly rows: Int32Array;

  constructor(all: Batch, joinKeys: readonly JoinKey[]) {
    // NULL equals nothing, so a key that holds one is left out.
    const nulls = all.columns
      .map((column, i) => (joinKeys[i].nullsMatch ? undefined : nullsOf(column)))
      .reduce(eitherNull, undefined);
    const usable = nulls ? whereZero(nulls) : sequence(all.length);
    const { groups, size, groupsOf } = grouped(nulls ? takeBatch(all, usable) : all);
    const { offsets, places } = bucketsOf(groups, size);
    const rows = new Int32Array(usable.length);
    for (let i = 0; i < usable.length; i++) rows[places[i]] = usable[i];
    let largest = 0;
    for (let group = 0; group < size; group++) largest = Math.max(largest, offsets[group + 1] - offsets[group]);
    this.largestGroup = largest;
    [this.groupsOf, this.unique, this.offsets, this.rows] = [groupsOf, size === rows.length, offsets, rows];
  }

  /** Each row with each held row of its group, a batch at a time. A row is left as soon as `settled` has a 1 for it. */
  *pairs(groups: Int32Array, settled?: Uint8Array): Generator<Pairs, void, void> {
    if (this.unique) {
      yield this.onlyPairs(groups);
      return;
    }
    const cursor = { row: 0, skipped: 0 };
    while (cursor.row < groups.length) yield this.nextPairs(groups, cursor, settled);
  }

  /** Sets a 1 for each held row of these groups. `matched` must have been set in no other way. */
  markAll(groups: Int32Array, matched: Uint8Array): void {
    const { offsets, rows } = this;
    for (let row = 0; row < groups.length; row++) {
      const group = groups[row];
      if (group < 0 || matched[rows[offsets[group]]] === 1) continue;
      for (let at = offsets[group]; at < offsets[group + 1]; at++) matched[rows[at]] = 1;
    }
  }

  /** With one row to a group, there is nothing to count out. */
  private onlyPairs(groups: Int32Array): Pairs {
    const { rows } = this;
    const ours = new Int32Array(groups.length);
    let count = 0;
    for (let row = 0; row < groups.length; row++) {
      ours[count] = row;
      count += ~groups[row] >>> 31;
    }
    const theirs = new Int32Array(count);
    for (let i = 0; i < count; i++) theirs[i] = rows[groups[ours[i]]];
    return [ours.subarray(0, count), theirs];
  }

  private nextPairs(groups: Int32Array, cursor: { row: number; skipped: number }, settled?: Uint8Array): Pairs {
    const { offsets, rows } = this;
    const room = Math.min(BATCH_ROWS, groups.length * this.largestGroup);
    const ours = new Int32Array(room);
    const theirs = new Int32Array(room);
    let { row, skipped } = cursor;
    let count = 0;
    for (; row < groups.length; row++, skipped = 0) {
      const group = groups[row];
      if (group < 0 || (settled !== undefined && settled[row] === 1)) continue;
      const start = offsets[group];
      const end = offsets[group + 1];
      for (; start + skipped < end && count < room; skipped++) {
        ours[count] = row;
        theirs[count++] = rows[start + skipped];
      }
      if (start + skipped < end) break;
    }
    Object.assign(cursor, { row, skipped });
    return [ours.subarray(0, count), theirs.subarray(0, count)];
  }
}

function grouped(keys: Batch): { groups: Int32Array; size: number; groupsOf: JoinIndex['groupsOf'] } {
  const [first] = keys.columns;
  const range = keys.columns.length === 1 && !nullsOf(first) ? integerRange(first) : undefined;
  if (!range || range.max - range.min > SPARSEST * (keys.length + BATCH_ROWS)) {
    const table = new KeyTable();
    const groups = table.groupsOf(keys);
    return { groups, size: table.size, groupsOf: (probed) => table.groupsOf(probed, false).slice() };
  }
  const ranks = new IntegerRanks(asNumbers(first).values, range);
  const groupsOf = ({ columns }: Batch): Int32Array => {
    const { values, nulls } = asNumbers(columns[0]);
    const groups = ranks.ranksOf(values);
    if (nulls) for (let row = 0; row < groups.length; row++) groups[row] |= -nulls[row];
    return groups;
  };
  return { groups: groupsOf(keys), size: ranks.size, groupsOf };
}
