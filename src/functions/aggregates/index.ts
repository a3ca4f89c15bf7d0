import type { AggregateFunction } from '../definition';
import { APPROX_COUNT_DISTINCT } from './distinct-sketch';
import { LISTS } from './lists';
import { MIN_MAX_FIRST_LAST } from './min-max-first-last';
import { MODE } from './mode';
import { MOMENTS } from './moments';
import { APPROX_QUANTILE } from './quantile-sketch';
import { QUANTILES } from './quantiles';
import { SUMS } from './sums';

export const AGGREGATES: readonly AggregateFunction[] = [
  ...SUMS,
  ...MIN_MAX_FIRST_LAST,
  ...MOMENTS,
  APPROX_COUNT_DISTINCT,
  APPROX_QUANTILE,
  ...QUANTILES,
  MODE,
  ...LISTS,
];
