import { boxedColumn, type Column, columnOf, valueAt, valuesOf } from '../../data/column';
import { BykeyError } from '../../data/errors';
import { toText } from '../../data/types/definitions';
import { JSON_TYPE, NUMBER, type Type, type Value } from '../../data/types/type';
import { compareValues } from '../../data/values';
import type { AggregateFunction, CallSite, GroupFunction } from '../definition';
import { NumberStates, numbersOf } from './number-states';
import { countBelow, ordinalsOf } from './ordinals';

/** Each distinct value of a group, in ascending order, with how often it occurs. */
type Frequencies = Iterable<readonly [value: Value, count: number]>;

function* frequenciesOf(sorted: Iterable<Value>): Frequencies {
  let [last, count]: [Value, number] = [null, 0];
  for (const value of sorted) {
    if (count > 0 && value !== last && compareValues(value, last) !== 0) {
      yield [last, count];
      count = 0;
    }
    last = value;
    count++;
  }
  if (count > 0) yield [last, count];
}

function byFrequencies(type: Type, result: (frequencies: Frequencies, total: number) => Value): GroupFunction {
  return {
    finish([column], offsets) {
      const { numbers, restore } = ordinalsOf(column);
      const groups = Array.from(offsets.subarray(1), (end, group) => [
        ...frequenciesOf(numbers.subarray(offsets[group], end).sort()),
      ]);
      const values = restore(groups.flatMap((runs) => runs.map(([ordinal]) => Number(ordinal))));
      let next = 0;
      const results = groups.map((runs, group) =>
        result(
          runs.map(([, count]) => [valueAt(values, next++), count]),
          offsets[group + 1] - offsets[group],
        ),
      );
      return columnOf(type, results);
    },
    finishSorted(columns, total) {
      function* values(): Iterable<Value> {
        for (const column of columns) yield* valuesOf(column);
      }
      return result(frequenciesOf(values()), total);
    },
  };
}

const entropy = byFrequencies(NUMBER, (frequencies, total) => {
  let bits = 0;
  for (const [, count] of frequencies) bits += (count / total) * Math.log2(total / count);
  return bits;
});

function histogram({ types: [type], zone }: CallSite): GroupFunction {
  return byFrequencies(JSON_TYPE, (frequencies, total) => {
    const counts = new Map<string, number>();
    for (const [value, count] of frequencies) {
      // In json, the number 1 and the string "1" are two values with one text.
      const key = toText(value, type, zone);
      counts.set(key, (counts.get(key) ?? 0) + count);
    }
    return total === 0 ? null : Object.fromEntries(counts);
  });
}

/** A count for each bound, and one for the values above the last. */
class Bins extends NumberStates {
  private readonly bounds: readonly number[];

  constructor(bounds: readonly number[]) {
    super(bounds.length + 1);
    this.bounds = bounds;
  }

  update(groups: Int32Array, args: readonly Column[]): void {
    const { state, stride, bounds } = this;
    const values = numbersOf(args[0]);
    for (let row = 0; row < groups.length; row++) state[groups[row] * stride + countBelow(bounds, values[row])]++;
  }

  protected mergeNumbers(groups: Int32Array, bins: readonly Float64Array[]): void {
    const { state, stride } = this;
    for (const [bin, counts] of bins.entries()) {
      for (let row = 0; row < groups.length; row++) state[groups[row] * stride + bin] += counts[row];
    }
  }

  /** The number of values. */
  protected result(at: number): number {
    return this.state.subarray(at, at + this.bounds.length + 1).reduce((sum, count) => sum + count);
  }

  override finish(count: number): Column {
    const { state, stride, bounds } = this;
    const histogramAt = (at: number): Value => {
      const keys = state[at + bounds.length] > 0 ? [...bounds, Infinity] : bounds;
      return this.result(at) === 0 ? null : Object.fromEntries(keys.map((key, bin) => [key, state[at + bin]]));
    };
    return boxedColumn(Array.from({ length: count }, (_, group) => histogramAt(group * stride)));
  }
}

function bins({ constants: [, bounds] }: CallSite): Bins {
  if (Array.isArray(bounds) && bounds.every(Number.isFinite))
    return new Bins([...new Set(bounds)].sort((a, b) => a - b));
  throw new BykeyError('type', 'The bounds of HISTOGRAM must be an array of finite numbers, such as [10, 100].');
}

export const FREQUENCIES: readonly AggregateFunction[] = [
  {
    kind: 'aggregate',
    name: 'entropy',
    class: 'holistic',
    usage: 'ENTROPY(x)',
    help: "Shannon's entropy of the values, in bits; 0 if there are none.",
    signatures: [{ args: ['any'], returns: 'number', group: () => entropy }],
  },
  {
    kind: 'aggregate',
    name: 'histogram',
    class: 'holistic',
    usage: 'HISTOGRAM(x)',
    help: 'An object with the count of each value, under its text.',
    signatures: [{ args: ['any'], returns: 'json', group: histogram }],
  },
  {
    kind: 'aggregate',
    name: 'histogram/2',
    class: 'algebraic',
    usage: 'HISTOGRAM(x, bounds)',
    help: 'An object that counts each number under the least bound that it does not pass, or else under `Infinity`.',
    signatures: [{ args: ['number', 'json'], returns: 'json', settings: 1, accumulator: bins }],
  },
];
