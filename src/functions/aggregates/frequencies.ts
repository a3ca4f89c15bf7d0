import { boxedColumn, type Column, columnOf, valueAt, valuesOf } from '../../data/column';
import { BykeyError } from '../../data/errors';
import { toText } from '../../data/types/definitions';
import { JSON_TYPE, NUMBER, type Type, type Value } from '../../data/types/type';
import { compareValues } from '../../data/values';
import type { AggregateFunction, CallSite, GroupFunction } from '../definition';
import { NumberStates, numbersOf } from './number-states';
import { countBelow, ordinalsOf } from './ordinals';
import { sortRange } from './select';

/** Takes each distinct value of one group, in ascending order, with how often it occurs. */
interface Tally {
  add(value: Value, count: number): void;
  result(): Value;
}

/** `tallyOf` is given the number of values in the group. */
function byFrequencies(type: Type, tallyOf: (total: number) => Tally): GroupFunction {
  return {
    finish([column], offsets) {
      const { numbers, restore } = ordinalsOf(column);
      const [distinct, ends]: number[][] = [[], []];
      for (let group = 0; group + 1 < offsets.length; group++) {
        const end = offsets[group + 1];
        sortRange(numbers, offsets[group], end);
        for (let row = offsets[group]; row < end; row++) {
          // NaN sorts last, so after one there are only more.
          if (row + 1 < end && (numbers[row] === numbers[row + 1] || Number.isNaN(numbers[row]))) continue;
          distinct.push(numbers[row]);
          ends.push(row + 1);
        }
      }
      const values = restore(distinct);
      let run = 0;
      const results = Array.from(offsets.subarray(1), (end, group) => {
        const tally = tallyOf(end - offsets[group]);
        for (; ends[run] <= end; run++) tally.add(valueAt(values, run), ends[run] - (ends[run - 1] ?? 0));
        return tally.result();
      });
      return columnOf(type, results);
    },
    finishSorted(columns, total) {
      const tally = tallyOf(total);
      let [last, count]: [Value, number] = [null, 0];
      for (const column of columns) {
        for (const value of valuesOf(column)) {
          if (count > 0 && compareValues(value, last) !== 0) {
            tally.add(last, count);
            count = 0;
          }
          last = value;
          count++;
        }
      }
      tally.add(last, count);
      return tally.result();
    },
  };
}

const entropy = byFrequencies(NUMBER, (total) => {
  let bits = 0;
  return {
    add(_, count) {
      bits += (count / total) * Math.log2(total / count);
    },
    result: () => bits,
  };
});

function histogram({ types: [type], zone }: CallSite): GroupFunction {
  return byFrequencies(JSON_TYPE, (total) => {
    const counts = new Map<string, number>();
    return {
      add(value, count) {
        // In json, the number 1 and the string "1" are two values with one text.
        const key = toText(value, type, zone);
        counts.set(key, (counts.get(key) ?? 0) + count);
      },
      result: () => (total === 0 ? null : Object.fromEntries(counts)),
    };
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
