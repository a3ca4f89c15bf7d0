import { asNumbers, type Column } from '../../data/column';
import { storageOf } from '../../data/types/definitions';
import type { ColumnRef, Expr } from '../../planner/plan';
import { comparisonsIn } from '../../planner/rules/comparisons';
import { scratchPositions } from './selection';

/** What comparisons with constants leave of a column of numbers. Both ends are included. */
export interface Range {
  readonly kind: 'range';
  readonly column: ColumnRef;
  readonly low: number;
  /** Absent if there is no upper end, so that NaN, which is above every number, passes. */
  readonly high: number | undefined;
}

/** The terms of an AND, with each run of such comparisons of one column as a range, which one loop tests. */
export function withRanges(terms: readonly Expr[]): (Expr | Range)[] {
  const all: (Expr | Range)[] = [];
  for (const term of terms) {
    const [range, last] = [rangeOf(term), all.at(-1)];
    if (!range || last?.kind !== 'range' || last.column.id !== range.column.id) all.push(range ?? term);
    else {
      const high = range.high === undefined ? last.high : Math.min(range.high, last.high ?? Infinity);
      all[all.length - 1] = { ...range, low: Math.max(range.low, last.low), high };
    }
  }
  return all;
}

export function whereInRange(column: Column, { low, high }: Range): Int32Array {
  const { values, nulls } = asNumbers(column);
  const positions = scratchPositions(values.length);
  const [most, isOpen] = high === undefined ? [Infinity, 1] : [high, 0];
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    positions[count] = i;
    count += (+(values[i] < low) ^ 1) & (+(values[i] <= most) | isOpen) & ~(nulls === undefined ? 0 : nulls[i]);
  }
  return positions.slice(0, count);
}

function rangeOf(term: Expr): Range | undefined {
  const [comparison] = term.kind === 'call' ? comparisonsIn(term) : [];
  if (!comparison || storageOf(comparison.column.type) !== 'numbers') return undefined;
  const { column, operator, value } = comparison;
  if (typeof value !== 'number' || !Number.isFinite(value)) return undefined;
  const low = operator === '>' ? nextAbove(value) : operator.startsWith('<') ? -Infinity : value;
  const high = operator === '<' ? -nextAbove(-value) : operator.startsWith('>') ? undefined : value;
  return { kind: 'range', column, low, high };
}

/** The least double that is greater. */
function nextAbove(value: number): number {
  const double = Float64Array.of(value + 0);
  new BigInt64Array(double.buffer)[0] += value < 0 ? -1n : 1n;
  return double[0];
}
