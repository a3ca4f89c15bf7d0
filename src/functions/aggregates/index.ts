import type { AggregateFunction } from '../definition';
import { BITS } from './bits';
import { APPROX_COUNT_DISTINCT } from './distinct-sketch';
import { FREQUENCIES } from './frequencies';
import { LISTS } from './lists';
import { MAD } from './mad';
import { MIN_MAX_FIRST_LAST } from './min-max-first-last';
import { MODE } from './mode';
import { MOMENTS } from './moments';
import { PRODUCT } from './product';
import { APPROX_QUANTILE } from './quantile-sketch';
import { QUANTILES } from './quantiles';
import { SHAPES } from './shape';
import { SUMS } from './sums';
import { TOP_VALUES } from './top-values';

export const AGGREGATES: readonly AggregateFunction[] = [
  ...SUMS,
  ...MIN_MAX_FIRST_LAST,
  ...TOP_VALUES,
  PRODUCT,
  ...BITS,
  ...MOMENTS,
  ...SHAPES,
  APPROX_COUNT_DISTINCT,
  APPROX_QUANTILE,
  ...QUANTILES,
  MAD,
  MODE,
  ...FREQUENCIES,
  ...LISTS,
];
