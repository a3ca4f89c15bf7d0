import { columnOf } from '../../data/column';
import { NUMBER } from '../../data/types/type';
import type { AggregateFunction, GroupFunction } from '../definition';
import { numbersOf } from './number-states';
import { least, select } from './select';

/** Reorders the values, of which there is at least one. */
function medianOf(values: Float64Array): number {
  const middle = (values.length - 1) >> 1;
  select(values, 0, values.length, middle);
  return values.length % 2 === 1 ? values[middle] : values[middle] / 2 + least(values, middle + 1, values.length) / 2;
}

const mad: GroupFunction = {
  finish([column], offsets) {
    const results = Array.from(offsets.subarray(1), (end, group) => {
      const values = numbersOf(column).subarray(offsets[group], end);
      if (values.length === 0) return null;
      const median = medianOf(values);
      return medianOf(values.map((value) => Math.abs(value - median)));
    });
    return columnOf(NUMBER, results);
  },
};

export const MAD: AggregateFunction = {
  kind: 'aggregate',
  name: 'mad',
  class: 'holistic',
  usage: 'MAD(x)',
  help: 'The median distance of the values from their median.',
  signatures: [{ args: ['number'], returns: 'number', group: () => mad }],
};
