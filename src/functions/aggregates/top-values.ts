import { sequence } from '../../data/arrays';
import type { Column } from '../../data/column';
import { boxedColumn, valueAt } from '../../data/column';
import { BykeyError } from '../../data/errors';
import { toJs } from '../../data/types/definitions';
import type { Value } from '../../data/types/type';
import { compareValues } from '../../data/values';
import { CombinerAccumulator } from '../combiner';
import type { Accumulator, AggregateFunction, CallSite } from '../definition';

type Candidate = readonly [value: Value, by: Value];

/**
 * The state is up to 2n candidates. Once there are n, the first n are the best so far in order, so most rows are
 * turned away by one comparison with the n-th. Sorting is stable, which keeps the earlier row on a tie.
 */
function topValues(name: string, direction: number, { types, constants }: CallSite): Accumulator {
  const n = Number(constants.at(-1));
  if (!Number.isInteger(n) || n < 1) {
    throw new BykeyError('type', `The count of ${name} must be a whole number, 1 or more, not ${constants.at(-1)}.`);
  }
  const order = (a: Candidate, b: Candidate): number => direction * compareValues(a[1], b[1]);
  const isBeaten = (best: Candidate[], by: Value): boolean =>
    best.length >= n && direction * compareValues(by, best[n - 1][1]) >= 0;
  const offer = (best: Candidate[], candidate: Candidate): Candidate[] => {
    if (!isBeaten(best, candidate[1]) && best.push(candidate) % n === 0) best.sort(order).length = n;
    return best;
  };
  // A value is a row of these columns, so that one which is turned away is never made into an object.
  let [values, keys]: readonly Column[] = [];
  const candidateAt = (row: number): Candidate => [valueAt(values, row), valueAt(keys, row)];
  return new CombinerAccumulator<number, Candidate[]>(
    {
      createCombiner: (row) => [candidateAt(row)],
      mergeValue: (best, row) => (isBeaten(best, valueAt(keys, row)) ? best : offer(best, candidateAt(row))),
      mergeCombiners: (a, b) => b.reduce(offer, a),
    },
    {
      read(args, length) {
        [values, keys = values] = args;
        return sequence(length);
      },
      result: (best) =>
        best
          .toSorted(order)
          .slice(0, n)
          .map(([value]) => toJs(value, types[0])),
      column: (arrays) => boxedColumn(arrays),
      copy: (best) => [...best],
    },
  );
}

function top(name: 'min' | 'max' | 'arg_min' | 'arg_max', help: string): AggregateFunction {
  const hasBy = name.startsWith('arg');
  const args = hasBy ? (['any', 'any', 'number'] as const) : (['any', 'number'] as const);
  const accumulator = (site: CallSite): Accumulator =>
    topValues(name.toUpperCase(), name.endsWith('min') ? 1 : -1, site);
  return {
    kind: 'aggregate',
    name: `${name}/${args.length}`,
    class: 'algebraic',
    usage: `${name.toUpperCase()}(${hasBy ? 'x, by' : 'x'}, n)`,
    help,
    ordered: hasBy,
    orders: Number(hasBy),
    signatures: [{ args, returns: 'json', settings: 1, accumulator }],
  };
}

export const TOP_VALUES: readonly AggregateFunction[] = [
  top('min', 'An array of the n least values, the least first.'),
  top('max', 'An array of the n greatest values, the greatest first.'),
  top('arg_min', 'An array of the x of the n rows with the least `by`.'),
  top('arg_max', 'An array of the x of the n rows with the greatest `by`.'),
];
