import { grown } from '../../data/arrays';
import { BufferPool } from '../../data/buffer-pool';
import type { Column } from '../../data/column';
import { asBoxed, asText, boxedColumn, columnOf, numberColumn, textColumn, valueAt } from '../../data/column';
import { Dictionary, NULL_CODE } from '../../data/dictionary';
import type { IntervalParts } from '../../data/intervals';
import { inWholeUnits } from '../../data/intervals';
import type { DecimalCell } from '../../data/types/decimal';
import { nearestQuotient, powerOfTen, unscaledOf } from '../../data/types/decimal';
import type { IntervalCell } from '../../data/types/interval';
import { intervalCell } from '../../data/types/interval';
import type { DecimalType, Type } from '../../data/types/type';
import { decimal, NUMBER } from '../../data/types/type';
import { decimalColumn, unscaledNumbers } from '../../data/unscaled';
import { CombinerAccumulator } from '../combiner';
import type { Accumulator, AggregateSignature, CallSite } from '../definition';
import { numbersOf } from './number-states';

const WHOLE = decimal(38, 0);
/** The digits that a sum has beyond those of its values. */
const SUM_DIGITS = 16;

/**
 * Sums decimals and bigints. A group's unscaled sum is a double while that is exact, and what overflows is carried to a
 * bigint. As columns, a state is that double, the count, and the digits of the carry, which are nearly always NULL.
 */
class ExactSum implements Accumulator {
  /** Pairs of sum and count. */
  private state = new Float64Array(0);
  private readonly carries = new Map<number, bigint>();
  private readonly scratch = new BufferPool({ on: true });
  private readonly type: DecimalType;
  private readonly returns: Type;

  constructor({ types: [type], returns }: CallSite) {
    this.type = type.kind === 'decimal' ? type : WHOLE;
    this.returns = returns;
  }

  get bytes(): number {
    return this.state.byteLength + 80 * this.carries.size;
  }

  grow(count: number): void {
    this.state = grown(this.state, 2 * count);
  }

  update(groups: Int32Array, [column]: readonly Column[]): void {
    const { type, state } = this;
    const values =
      column.kind === 'numbers'
        ? column.values
        : unscaledNumbers(column, type, type.scale, this.scratch.array(this, Float64Array, groups.length));
    const unit = column.kind === 'numbers' ? powerOfTen(type.scale) : 0;
    for (
      let row = addSafely(state, groups, values, unit, 0);
      row < groups.length;
      row = addSafely(state, groups, values, unit, row + 1)
    ) {
      this.carry(groups[row], unscaledOf(valueAt(column, row) as DecimalCell, type));
      state[2 * groups[row] + 1]++;
    }
  }

  merge(groups: Int32Array, [sums, counts, carries]: readonly Column[]): void {
    const { state } = this;
    const [added, counted, carried] = [numbersOf(sums), numbersOf(counts), asText(carries).codes];
    for (let row = 0; row < groups.length; row++) {
      const at = 2 * groups[row];
      if (Math.abs(state[at] + added[row]) <= Number.MAX_SAFE_INTEGER) state[at] += added[row];
      else this.carry(groups[row], BigInt(added[row]));
      state[at + 1] += counted[row];
      if (carried[row] !== NULL_CODE) this.carry(groups[row], BigInt(String(valueAt(carries, row))));
    }
  }

  states(count: number): Column[] {
    const [sums, counts] = [this.column(0, count), this.column(1, count)];
    const carries = textColumn(new Int32Array(count), new Dictionary());
    for (const [group, carry] of this.carries)
      if (group < count) carries.codes[group] = carries.dictionary.codeOfString(String(carry));
    return [numberColumn(sums), numberColumn(counts), carries];
  }

  finish(count: number): Column {
    const { returns, type, carries } = this;
    const [sums, counts] = [this.column(0, count), this.column(1, count)];
    const total = (group: number): bigint | null =>
      counts[group] === 0 ? null : BigInt(this.state[2 * group]) + (carries.get(group) ?? 0n);
    for (let group = 0; group < count; group++) if (counts[group] === 0) sums[group] = Number.NaN;
    for (const group of carries.keys()) sums[group] = Number.NaN;
    if (returns.kind === 'decimal') return decimalColumn(sums, returns, total);
    if (returns.kind === 'bigint') return boxedColumn(Array.from(sums, (_, group) => total(group)));
    const means = Array.from(sums, (sum, group) => {
      const divisor = counts[group] * powerOfTen(type.scale);
      if (!Number.isNaN(sum) && Number.isSafeInteger(divisor)) return sum / divisor;
      const exact = total(group);
      return exact === null ? null : nearestQuotient(exact, type.scale, counts[group]);
    });
    return columnOf(NUMBER, means);
  }

  private column(offset: number, count: number): Float64Array {
    const values = new Float64Array(count);
    for (let group = 0; group < count; group++) values[group] = this.state[2 * group + offset];
    return values;
  }

  /** Moves a group's whole sum, and `more`, to its carry. */
  private carry(group: number, more: bigint): void {
    this.carries.set(group, (this.carries.get(group) ?? 0n) + BigInt(this.state[2 * group]) + more);
    this.state[2 * group] = 0;
  }
}

/** Adds rows until a sum would not be exact, and returns that row. With a `unit`, values are first scaled by it. */
function addSafely(state: Float64Array, groups: Int32Array, values: Float64Array, unit: number, from: number): number {
  for (let row = from; row < groups.length; row++) {
    const at = 2 * groups[row];
    const sum = state[at] + (unit === 0 ? values[row] : Math.floor(values[row] * unit + 0.5));
    if (!(Math.abs(sum) <= Number.MAX_SAFE_INTEGER)) return row;
    state[at] = sum;
    state[at + 1]++;
  }
  return groups.length;
}

type Totals = [...IntervalParts, count: number];

const addTotals = (a: Totals, b: Totals): Totals => [a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]];

function intervalSum(averages: boolean): Accumulator {
  return new CombinerAccumulator<Totals, Totals>(
    { createCombiner: (value) => value, mergeValue: addTotals, mergeCombiners: addTotals },
    {
      read: ([column]) =>
        (asBoxed(column).values as IntervalCell[]).map(({ months, days, micros }): Totals => [months, days, micros, 1]),
      result: ([months, days, micros, count]) => {
        const divisor = averages ? count : 1;
        return intervalCell(...inWholeUnits(months / divisor, days / divisor, micros / divisor));
      },
      column: boxedColumn,
    },
  );
}

const exactSum = (site: CallSite): Accumulator => new ExactSum(site);

export const EXACT_SUMS: readonly AggregateSignature[] = [
  { args: ['bigint'], returns: 'bigint', accumulator: exactSum },
  {
    args: ['decimal'],
    returns: 'decimal',
    decimalResult: ([type]) => ({ ...type, precision: type.precision + SUM_DIGITS }),
    accumulator: exactSum,
  },
  { args: ['interval'], returns: 'interval', accumulator: () => intervalSum(false) },
];

export const EXACT_MEANS: readonly AggregateSignature[] = [
  { args: ['bigint'], returns: 'number', accumulator: exactSum },
  { args: ['decimal'], returns: 'number', accumulator: exactSum },
  { args: ['interval'], returns: 'interval', accumulator: () => intervalSum(true) },
];
