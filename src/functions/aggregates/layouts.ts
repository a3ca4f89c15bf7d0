// How each aggregate's partial state is saved. These layouts are a stored format (docs/materialize.md): when a kernel
// comes to hold its state in another way, it is `save` and `restore` that change, and never the columns.

import type { Column } from '../../data/column';
import { columnOf, constantColumn, valueAt, valuesOf } from '../../data/column';
import { take } from '../../data/rearrange';
import type { Type } from '../../data/types/type';
import { JSON_TYPE, NUMBER, sameType, TEXT } from '../../data/types/type';
import type { AggregateFunction, CallSite } from '../definition';
import { numbersOf } from './number-states';

export interface StateLayout {
  /** With its version, such as `sum/1`. */
  readonly id: string;
  readonly columns: readonly { readonly name: string; readonly type: Type }[];
  /** From the columns that the accumulator gives to those of the layout, where they differ. */
  save?(states: readonly Column[]): Column[];
  /** The inverse, for an accumulator whose states are `width` columns. */
  restore?(columns: readonly Column[], width: number): Column[];
}

const numbers = (id: string, names: string): StateLayout => ({
  id,
  columns: names.split(' ').map((name) => ({ name, type: NUMBER })),
});

/** A JavaScript value for each group that has had a row. */
const combiner = (id: string): StateLayout => ({
  id,
  columns: [
    { name: 'state', type: JSON_TYPE },
    { name: 'exists', type: NUMBER },
  ],
});

const SUM: StateLayout = {
  ...numbers('sum/1', 'sum correction'),
  save: ([sums, corrections]) => [
    columnOf(
      NUMBER,
      valuesOf(sums).map((sum) => (Object.is(sum, -0) ? null : sum)),
    ),
    corrections,
  ],
  restore: ([sums, corrections]) => [
    columnOf(
      NUMBER,
      valuesOf(sums).map((sum) => sum ?? -0),
    ),
    corrections,
  ],
};

const EXACT_SUM: StateLayout = {
  id: 'exact sum/1',
  columns: [...numbers('', 'unscaled count').columns, { name: 'carry', type: TEXT }],
};

/** The result so far, which is NULL before the first value. */
function value(type: Type): StateLayout {
  return {
    id: 'value/1',
    columns: [{ name: 'value', type }],
    save: ([values, exists]) => [
      exists
        ? take(
            values,
            Int32Array.from(numbersOf(exists), (flag, row) => (flag ? row : -1)),
          )
        : values,
    ],
    restore: ([values], width) =>
      [
        values,
        columnOf(
          NUMBER,
          valuesOf(values).map((cell) => Number(cell !== null)),
        ),
      ].slice(0, width),
  };
}

function chosenRow({ types }: CallSite): StateLayout {
  return {
    id: 'chosen row/1',
    columns: [...types.map((type, i) => ({ name: i === 0 ? 'value' : 'by', type })), { name: 'exists', type: NUMBER }],
  };
}

const summing =
  (ofNumbers: StateLayout) =>
  ({ types: [{ kind }] }: CallSite): StateLayout =>
    kind === 'interval' ? combiner('interval sum/1') : kind === 'bigint' || kind === 'decimal' ? EXACT_SUM : ofNumbers;

/** By the names of aggregates. Each is given the call, and the number of columns that its accumulator gives. */
const LAYOUTS: readonly (readonly [RegExp, (site: CallSite, width: number) => StateLayout])[] = [
  [/^(count|regr_count)$/, () => numbers('count/1', 'count')],
  [/^(sum|count_if)$/, summing(SUM)],
  [/^avg$/, summing(numbers('mean/1', 'sum correction count'))],
  [/^(min|max|bool_and|bool_or|bit_and|bit_or|bit_xor)$/, ({ returns }) => value(returns)],
  [/^(any_value|first|last|arg_min|arg_max)$/, chosenRow],
  [/^(var|stddev)_/, () => numbers('variance/1', 'count origin mean m2')],
  [/^(covar_|corr$|regr_)/, () => numbers('covariance/1', 'count origin_x origin_y mean_x mean_y xx yy xy')],
  [/^(skewness|kurtosis)$/, () => numbers('moments/1', 'count origin mean m2 m3 m4')],
  [/^product$/, () => numbers('product/1', 'product exponent count')],
  [/^histogram\/2$/, (_, width) => numbers('bins/1', Array.from({ length: width }, (_, bin) => `bin${bin}`).join(' '))],
  [/^(arg_)?(min|max)\/\d$/, () => combiner('candidates/1')],
  [/^approx_count_distinct$/, () => combiner('hyperloglog/1')],
  [/^approx_quantile$/, () => combiner('kll/1')],
];

export function layoutOf({ name, origin }: AggregateFunction, site: CallSite, width: number): StateLayout {
  const layout = origin ? combiner('javascript/1') : LAYOUTS.find(([names]) => names.test(name))?.[1](site, width);
  if (!layout) throw new Error(`The aggregate ${name} has no layout for its state.`);
  return layout;
}

/** A saved state whose argument has since become another type. */
export interface OldState {
  readonly id: string;
  readonly args: readonly Type[];
  readonly columns: readonly Column[];
}

/** The columns of a state in the layout `to`, for arguments of wider types, or nothing if it cannot hold them. */
export function widenedState(
  { id, args, columns }: OldState,
  to: StateLayout,
  now: readonly Type[],
): readonly Column[] | undefined {
  const isDouble = id === 'sum/1' || id === 'mean/1';
  if (isDouble && to.id === EXACT_SUM.id && now[0].kind === 'bigint') return toExactSum(columns);
  if (id === EXACT_SUM.id && to.id !== id && now[0].kind === 'number')
    return fromExactSum(columns, args[0]).slice(0, to.columns.length);
  if (id !== to.id) return undefined;
  // The caller casts the values that these keep.
  if (id === 'value/1' || id === 'chosen row/1' || id === 'count/1') return columns;
  const takesBigints = id === 'hyperloglog/1' || id === 'candidates/1';
  const isAlike = (type: Type, i: number): boolean =>
    sameType(type, now[i]) ||
    (takesBigints && type.kind === 'number' && now[i].kind === 'bigint') ||
    (id === EXACT_SUM.id && scaleOf(type) === scaleOf(now[i]));
  return args.every(isAlike) ? columns : undefined;
}

function scaleOf(type: Type): number {
  return type.kind === 'decimal' ? type.scale : 0;
}

function toExactSum([sums, corrections, counts]: readonly Column[]): Column[] | undefined {
  const [high, low] = [valuesOf(sums), numbersOf(corrections)];
  if (!high.every((sum, row) => Number.isInteger(sum ?? 0) && Number.isInteger(low[row]))) return undefined;
  const carries = high.map((sum, row) => (sum === null ? null : String(BigInt(Number(sum)) + BigInt(low[row]))));
  return [
    constantColumn(NUMBER, 0, high.length),
    counts ??
      columnOf(
        NUMBER,
        high.map((sum) => Number(sum !== null)),
      ),
    columnOf(TEXT, carries),
  ];
}

function fromExactSum([unscaled, counts, carries]: readonly Column[], type: Type): Column[] {
  const sums = Array.from(numbersOf(unscaled), (part, row) => {
    const total = BigInt(part) + BigInt(String(valueAt(carries, row) ?? 0));
    return numbersOf(counts)[row] === 0 ? null : Number(`${total}e-${scaleOf(type)}`);
  });
  return [columnOf(NUMBER, sums), constantColumn(NUMBER, 0, sums.length), counts];
}
