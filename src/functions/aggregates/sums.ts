import type { Column } from '../../data/column';
import type { AggregateFunction } from '../definition';
import { EXACT_MEANS, EXACT_SUMS } from './exact-sums';
import { NumberStates, numbersOf } from './number-states';

class Count extends NumberStates {
  constructor() {
    super(1);
  }

  update(groups: Int32Array): void {
    const { state, stride } = this;
    for (let row = 0; row < groups.length; row++) state[groups[row] * stride]++;
  }

  protected mergeNumbers(groups: Int32Array, [counts]: readonly Float64Array[]): void {
    const { state, stride } = this;
    for (let row = 0; row < groups.length; row++) state[groups[row] * stride] += counts[row];
  }

  protected result(at: number): number {
    return this.state[at];
  }

  override finish(count: number): Column {
    return this.states(count)[0];
  }
}

/** Adds to the sum at `at`, and keeps what rounding lost in the number after it (Knuth's two-sum, with no branch). */
function addCompensated(state: Float64Array, at: number, value: number): void {
  const before = state[at];
  const sum = before + value;
  const added = sum - before;
  state[at] = sum;
  state[at + 1] += before - (sum - added) + (value - added);
}

/** Adding 0 turns -0 into 0. With `counts`, the number after the correction counts the rows. */
function addRow(state: Float64Array, at: number, value: number, counts: boolean): void {
  addCompensated(state, at, value + 0);
  if (counts) state[at + 2]++;
}

/** V8 looks each array up afresh on every turn of a loop, so four rows a turn take a third less time. */
function addRows(state: Float64Array, stride: number, groups: Int32Array, values: Float64Array, counts: boolean): void {
  let row = 0;
  for (; row + 3 < groups.length; row += 4) {
    addRow(state, groups[row] * stride, values[row], counts);
    addRow(state, groups[row + 1] * stride, values[row + 1], counts);
    addRow(state, groups[row + 2] * stride, values[row + 2], counts);
    addRow(state, groups[row + 3] * stride, values[row + 3], counts);
  }
  for (; row < groups.length; row++) addRow(state, groups[row] * stride, values[row], counts);
}

/** Whole numbers of up to 24 bits add exactly, and three times as fast, for this many rows. */
const EXACT_ROWS = 2 ** 29;

/** Adds rows for as long as their values are such numbers, and returns how many it added. */
function addSmallIntegers(
  state: Float64Array,
  stride: number,
  groups: Int32Array,
  values: Float64Array,
  counts: boolean,
): number {
  for (let row = 0; row < groups.length; row++) {
    const value = (values[row] << 8) >> 8;
    if (value !== values[row]) return row;
    const at = groups[row] * stride;
    state[at] += value;
    if (counts) state[at + 2]++;
  }
  return groups.length;
}

/** States that begin with a sum and its correction. */
abstract class Summing extends NumberStates {
  /** How many more small integers may be added with no correction: none, once any other number has come. */
  private exactRows = EXACT_ROWS;

  protected add(groups: Int32Array, values: Float64Array, counts: boolean): void {
    const { state, stride } = this;
    const done = this.exactRows >= groups.length ? addSmallIntegers(state, stride, groups, values, counts) : 0;
    this.exactRows = done === groups.length ? this.exactRows - done : 0;
    if (done === 0) addRows(state, stride, groups, values, counts);
    else if (done < groups.length) addRows(state, stride, groups.subarray(done), values.subarray(done), counts);
  }

  protected mergeNumbers(groups: Int32Array, [sums, corrections, counts]: readonly Float64Array[]): void {
    const { state, stride } = this;
    this.exactRows = 0;
    for (let row = 0; row < groups.length; row++) {
      const at = groups[row] * stride;
      addCompensated(state, at, sums[row]);
      state[at + 1] += corrections[row];
      if (counts) state[at + 2] += counts[row];
    }
  }
}

/** An infinite sum makes its correction NaN, and needs none. */
function compensated(state: Float64Array, at: number): number {
  return Number.isFinite(state[at + 1]) ? state[at] + state[at + 1] : state[at];
}

/** The sum and its correction. A sum of -0 marks a group with no rows, which saves a third number. */
class Sum extends Summing {
  constructor() {
    super(2, -0);
  }

  update(groups: Int32Array, args: readonly Column[]): void {
    this.add(groups, numbersOf(args[0]), false);
  }

  protected result(at: number): number | null {
    return Object.is(this.state[at], -0) ? null : compensated(this.state, at);
  }
}

/** The sum, its correction and the count. */
class Average extends Summing {
  constructor() {
    super(3);
  }

  update(groups: Int32Array, args: readonly Column[]): void {
    this.add(groups, numbersOf(args[0]), true);
  }

  protected result(at: number): number | null {
    const count = this.state[at + 2];
    return count === 0 ? null : compensated(this.state, at) / count;
  }
}

export const SUMS: readonly AggregateFunction[] = [
  {
    kind: 'aggregate',
    name: 'count',
    class: 'distributive',
    usage: 'COUNT(*), COUNT(x)',
    help: 'The number of rows, or of values that are not NULL.',
    signatures: [
      { args: [], returns: 'number', accumulator: () => new Count() },
      { args: ['any'], returns: 'number', accumulator: () => new Count() },
    ],
  },
  {
    kind: 'aggregate',
    name: 'count/row',
    class: 'distributive',
    usage: 'COUNT(DISTINCT (a, b, …))',
    help: 'The number of different combinations, including those with a NULL.',
    keepsNulls: { includes: () => true },
    signatures: [{ args: ['any'], rest: 'any', returns: 'number', accumulator: () => new Count() }],
  },
  {
    kind: 'aggregate',
    name: 'regr_count',
    class: 'distributive',
    usage: 'REGR_COUNT(y, x)',
    help: 'The number of pairs without a NULL.',
    signatures: [{ args: ['number', 'number'], returns: 'number', accumulator: () => new Count() }],
  },
  {
    kind: 'aggregate',
    name: 'count_if',
    aliases: ['countif'],
    class: 'distributive',
    usage: 'COUNT_IF(condition)',
    help: 'The number of rows where the condition is true; like SUM, NULL if it is never true or false.',
    signatures: [{ args: ['boolean'], returns: 'number', accumulator: () => new Sum() }],
  },
  {
    kind: 'aggregate',
    name: 'sum',
    class: 'distributive',
    usage: 'SUM(x)',
    help: 'The total: compensated for numbers, exact for bigints, decimals and intervals, and counting true as 1.',
    signatures: [
      { args: ['number'], returns: 'number', accumulator: () => new Sum() },
      ...EXACT_SUMS,
      { args: ['boolean'], returns: 'number', accumulator: () => new Sum() },
    ],
  },
  {
    kind: 'aggregate',
    name: 'avg',
    aliases: ['mean'],
    class: 'algebraic',
    usage: 'AVG(x)',
    help: 'The arithmetic mean, counting true as 1.',
    signatures: [
      { args: ['number'], returns: 'number', accumulator: () => new Average() },
      ...EXACT_MEANS,
      { args: ['boolean'], returns: 'number', accumulator: () => new Average() },
    ],
  },
];
