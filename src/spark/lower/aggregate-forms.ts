import type { Type, TypeKind, Value } from '../../data/types/type';
import { NUMBER } from '../../data/types/type';
import type { SparkType } from '../connect/protocol';
import type { Term } from './form';
import { finite, jsonOf, literal, once, when } from './sql';

/** The rows of a group or a frame. In those that the call must skip, every argument is NULL. */
export interface Group {
  /** Calls one of Spark's aggregates on them. */
  of(name: string, ...args: readonly (Term | string)[]): string;
  /** `value`, or NULL in a row that is skipped. */
  counted(value: string): string;
  /** A number that rises in the order in which the call must see the rows. */
  rank(): string;
}

/** An aggregate in Spark SQL, with our meaning. Where it gives nothing, the aggregation runs in Node on the executors. */
type AggregateForm = (args: readonly Term[], group: Group) => string | undefined;

const NESTED: Readonly<Partial<Record<TypeKind, SparkType>>> = {
  number: { kind: 'double' },
  bigint: { kind: 'bigint' },
  text: { kind: 'string' },
  boolean: { kind: 'boolean' },
  date: { kind: 'date' },
  timestamp: { kind: 'timestamp' },
  null: { kind: 'void' },
};

function arrayOf(sql: string, type: Type): string | undefined {
  const item = NESTED[type.kind];
  return item && jsonOf(sql, { kind: 'array', item });
}

/**
 * Spark's SUM rounds at every step. Here each number is cut, exactly, into three ranges of bits. The upper two add up
 * without rounding, and the error of the lowest is too small to show. An infinity makes NaN of the parts.
 */
function sum(x: Term, { of }: Group): string {
  if (x.type.kind === 'decimal') return of('sum', `CAST(${x} AS DECIMAL(38, ${x.type.scale}))`);
  if (x.type.kind !== 'number') return of('sum', x.type.kind === 'boolean' ? `double(${x})` : x);
  const upper = `rint(${x} / ${2 ** 20}) * ${2 ** 20}`;
  const middle = `rint((${x} - ${upper}) * 1024) / 1024`;
  const parts = [upper, middle, `${x} - ${upper} - ${middle}`].map((part) => of('sum', part)).join(' + ');
  return `nanvl(${parts}, ${of('sum', x)})`;
}

/** Spark would compare json as text. */
const comparing = (form: AggregateForm): AggregateForm => {
  return (args, group) => (args[args.length - 1].type.kind === 'json' ? undefined : form(args, group));
};

const same = (name: string): AggregateForm => {
  return (args, { of }) => of(name, ...args);
};

const pick = (name: string): AggregateForm => {
  return ([x], { of, counted, rank }) => of(name, x, counted(`struct(${rank()})`));
};

const pickBy = (name: string, sign: string): AggregateForm => {
  return comparing(([x, by], { of, counted, rank }) => of(name, x, counted(`struct(${by}, ${sign}${rank()})`)));
};

/** The values in order, or NULL if there are none. A struct keeps a NULL from being dropped. */
function listOf(x: Term, { of, counted, rank }: Group): string {
  const rows = of('collect_list', counted(`named_struct('rank', ${rank()}, 'value', ${x})`));
  return when(`size(${rows}) > 0`, `sort_array(${rows}).value`);
}

/** The variance, which is exactly 0 for equal values even after Spark has merged their means. */
function spread(x: Term, { of }: Group): string {
  return when(`${of('min', x)} = ${of('max', x)} AND ${finite(of('min', x))}`, '0D', of('var_pop', x));
}

function correlation([y, x]: readonly Term[], group: Group): string {
  const ratio = `try_divide(${group.of('covar_pop', y, x)}, sqrt(${spread(x, group)}) * sqrt(${spread(y, group)}))`;
  return once(ratio, (r) => when(`abs(${r}) > 1D AND NOT isnan(${r})`, `signum(${r})`, r));
}

function slope([y, x]: readonly Term[], group: Group): string {
  return `try_divide(${group.of('covar_pop', y, x)}, ${spread(x, group)})`;
}

/** One quantile or an array of them. A negative fraction counts from the greatest value. */
function quantiles(
  x: Term,
  setting: Value | undefined,
  group: Group,
  at: (size: string, falling: boolean) => string | undefined,
): string | undefined {
  const fractions: unknown[] = Array.isArray(setting) ? setting : [setting];
  const results = fractions.map((f) =>
    typeof f === 'number' && Math.abs(f) <= 1 ? at(literal(Math.abs(f), NUMBER), 1 / f < 0) : undefined,
  );
  if (results.length === 0 || results.includes(undefined)) return undefined;
  if (!Array.isArray(setting)) return results[0];
  return arrayOf(when(`${group.of('count', x)} > 0`, `array(${results.join(', ')})`), x.type);
}

const continuous: AggregateForm = ([x, fraction], group) =>
  quantiles(x, fraction ? fraction.constant : 0.5, group, (size, falling) => {
    if (x.type.kind !== 'number') return undefined;
    return falling ? `(- ${group.of('percentile', `- ${x}`, size)})` : group.of('percentile', x, size);
  });

const discrete: AggregateForm = ([x, fraction], group) =>
  quantiles(x, fraction.constant, group, (size, falling) => {
    if (x.type.kind === 'json') return undefined;
    const reached = `ceil(${size} * ${group.of('count', x)} * ${1 - 2 * Number.EPSILON}D)`;
    return `get(sort_array(${group.of('collect_list', x)}, ${!falling}), int(greatest(0, ${reached} - 1)))`;
  });

/** Makes -0 and 0 one value, for the aggregates that go by bits. */
const normal = (x: Term): string => (x.type.kind === 'number' ? `(${x} + 0D)` : x.sql);

/** Spark's nearest aggregates mean something else, or it has none. */
const IN_NODE = `min/2 max/2 arg_min/3 arg_max/3 product bit_and bit_or bit_xor skewness kurtosis mad entropy histogram
  histogram/2`.split(/\s+/);

/** Every built-in aggregate, by its first name. */
export const AGGREGATE_FORMS: Readonly<Record<string, AggregateForm>> = {
  ...Object.fromEntries(
    'bool_and bool_or var_samp var_pop stddev_samp stddev_pop covar_samp covar_pop'
      .split(' ')
      .map((name) => [name, same(name)]),
  ),
  count: ([x], { of, counted }) => `double(${of('count', x ?? counted('1'))})`,
  ...Object.fromEntries(IN_NODE.map((name) => [name, () => undefined])),
  'count/row': (args, { of, counted }) => `double(${of('count', counted(`struct(${args.join(', ')})`))})`,
  regr_count: ([y], { of }) => `double(${of('count', y)})`,
  regr_avgx: ([, x], { of }) => of('avg', x),
  regr_avgy: ([y], { of }) => of('avg', y),
  regr_sxx: ([, x], group) => `(${spread(x, group)} * ${group.of('count', x)})`,
  regr_syy: ([y], group) => `(${spread(y, group)} * ${group.of('count', y)})`,
  regr_sxy: ([y, x], { of }) => `(${of('covar_pop', y, x)} * ${of('count', x)})`,
  count_if: ([x], group) => sum(x, group),
  sum: ([x], group) => sum(x, group),
  avg: ([x], group) => `try_divide(double(${sum(x, group)}), ${group.of('count', x)})`,
  min: comparing(same('min')),
  max: comparing(same('max')),
  any_value: pick('min_by'),
  first: pick('min_by'),
  last: pick('max_by'),
  arg_min: pickBy('min_by', ''),
  arg_max: pickBy('max_by', '- '),
  corr: correlation,
  regr_slope: slope,
  regr_intercept: ([y, x], group) => `(${group.of('avg', y)} - ${group.of('avg', x)} * ${slope([y, x], group)})`,
  regr_r2: (args, group) =>
    when(`${spread(args[1], group)} <> 0D`, `pow(coalesce(${correlation(args, group)}, 1D), 2)`),
  approx_count_distinct: comparing(([x], { of }) => {
    // The sketch leaves out empty text.
    const sketch = of('hll_sketch_agg', `concat('.', string(${normal(x)}))`, '12');
    return `double(coalesce(hll_sketch_estimate(${sketch}), 0))`;
  }),
  approx_quantile: ([x, fraction], group) =>
    quantiles(x, fraction.constant, group, (size, falling) =>
      falling ? undefined : group.of('percentile_approx', x, size),
    ),
  median: continuous,
  quantile_cont: continuous,
  quantile_disc: discrete,
  mode: comparing(([x, greatest], { of }) => (greatest ? undefined : of('mode', normal(x), 'true'))),
  array_agg: ([x], group) => arrayOf(listOf(x, group), x.type),
  string_agg: ([x, separator], group) =>
    x.type.kind === 'text'
      ? `array_join(${listOf(x, group)}, ${separator ? `coalesce(${separator}, '')` : "','"})`
      : undefined,
};
