import { type Column, lengthOf, valuesOf } from '../data/column';

/** Estimates, for ordering joins. No answer rests on them. */
export interface ColumnStatistics {
  /** About how many distinct values there are, at most. */
  readonly distinct?: number;
  /** The least and greatest value, as they are stored. Both are finite. */
  readonly min?: number;
  readonly max?: number;
}

/** Those of a column from those of its parts. Parts have the same values as far as their ranges overlap. */
export function mergedStatistics(parts: readonly ColumnStatistics[]): ColumnStatistics {
  const min = parts.reduce((least, part) => Math.min(least, part.min ?? Number.NaN), Infinity);
  const max = parts.reduce((greatest, part) => Math.max(greatest, part.max ?? Number.NaN), -Infinity);
  const counts = parts.map(({ distinct = Infinity }) => distinct);
  const widened = parts.map((part, i) => counts[i] * ((max - min) / ((part.max ?? 0) - (part.min ?? 0)) || 1));
  const distinct = Math.min(
    counts.reduce((sum, count) => sum + count, 0),
    widened.reduce((most, count) => Math.max(most, count), 0),
  );
  return { ...(Number.isFinite(max - min) && { min, max }), ...(Number.isFinite(distinct) && { distinct }) };
}

/** What the first values of a column suggest of a table with so many `rows`. */
export function sampledStatistics(sample: Column, rows: number): ColumnStatistics {
  if (sample.kind === 'boxed') return {};
  const values = valuesOf(sample).filter((value) => value !== null);
  const runs = values.filter((value, i) => i === 0 || value !== values[i - 1]);
  const counts = new Map<unknown, number>();
  for (const value of runs) counts.set(value, (counts.get(value) ?? 0) + 1);
  const share = Math.min(1, lengthOf(sample) / rows);
  // If no value comes back after its run, the column is sorted or unique, and the rest of it has other values.
  if (counts.size === runs.length && share < 1) return { distinct: Math.max(1, counts.size / share) };
  const seen = (times: number): number => [...counts.values()].filter((count) => count === times).length;
  // Chao's estimate of the values that were not met.
  const distinct = Math.max(1, counts.size + (share < 1 ? seen(1) ** 2 / (2 * seen(2) + 2) : 0));
  const numbers = runs.filter((value) => typeof value === 'number');
  const min = numbers.reduce((a, b) => Math.min(a, b), Infinity);
  const max = numbers.reduce((a, b) => Math.max(a, b), -Infinity);
  return Number.isFinite(max - min) ? { distinct, min, max } : { distinct };
}
