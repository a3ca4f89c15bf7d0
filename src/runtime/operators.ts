import type { Aggregator, Combined } from './combine/aggregator';
import type { CombineByKey } from './combine-by-key';
import { combineByKey } from './combine-by-key';

/** What all four operators share: the keys, and how finished groups become rows. */
export type Grouping = Omit<Aggregator, 'combined' | 'mapSideCombine' | 'buffers'>;

/** For aggregates whose state is one of their values, such as MIN: the first value is the combiner. */
export function reduceByKey(grouping: Grouping, aggregates: readonly Combined[]): CombineByKey {
  return combineByKey({ ...grouping, ...combinedOnMapSide(aggregates, ['value']) });
}

/** Also for aggregates whose combiner starts as a zero of the values' own type. */
export function foldByKey(grouping: Grouping, aggregates: readonly Combined[]): CombineByKey {
  return combineByKey({ ...grouping, ...combinedOnMapSide(aggregates, ['value', 'zero']) });
}

/** Also for aggregates whose combiner is a small state of another type, such as the sum and count of AVG. */
export function aggregateByKey(grouping: Grouping, aggregates: readonly Combined[]): CombineByKey {
  return combineByKey({ ...grouping, ...combinedOnMapSide(aggregates, ['value', 'zero', 'state']) });
}

/**
 * For work that needs all the values of a key, such as MEDIAN or a window: every row crosses the shuffle. Aggregates
 * `alongside` it keep their combiners, unless `buffers` or `mapSideCombine` say that the user forced this operator.
 */
export function groupByKey(
  grouping: Grouping,
  alongside: readonly Combined[] = [],
  { buffers = true, mapSideCombine = false } = {},
): CombineByKey {
  return combineByKey({ ...grouping, combined: alongside, mapSideCombine, buffers });
}

function combinedOnMapSide(
  combined: readonly Combined[],
  allowed: readonly Combined['startsFrom'][],
): Omit<Aggregator, keyof Grouping> {
  const stray = combined.find(({ startsFrom }) => !allowed.includes(startsFrom));
  if (stray) throw new Error(`The plan's operator cannot run ${stray.label}.`);
  return { combined, mapSideCombine: true, buffers: false };
}
