import { type Column, lengthOf, valueAt } from '../../data/column';
import type { Value } from '../../data/types/type';
import { compareValues } from '../../data/values';
import type { AggregateFunction, GroupFunction } from '../definition';
import { MovingFrame } from './moving-frame';
import { ordinalsOf } from './ordinals';

/** Finds the first of the longest runs of equal values, or the last. */
class LongestRun<T extends Value> {
  best: T | null = null;
  private bestLength = 0;
  private value: T | null = null;
  private length = 0;

  constructor(private readonly last: boolean) {}

  add(value: T): void {
    this.length = value === this.value || compareValues(value, this.value) === 0 ? this.length + 1 : 1;
    this.value = value;
    if (this.length + Number(this.last) > this.bestLength) [this.best, this.bestLength] = [value, this.length];
  }
}

const mode = (greatest: boolean): GroupFunction => ({
  finish([column]: readonly Column[], offsets: Int32Array): Column {
    const { numbers, restore } = ordinalsOf(column);
    const modes = Array.from(offsets.subarray(1), (end, group) => {
      const run = new LongestRun<number>(greatest);
      for (const number of numbers.subarray(offsets[group], end).sort()) run.add(number);
      return run.best;
    });
    return restore(modes);
  },

  finishSorted(values: Iterable<Column>): Value {
    const run = new LongestRun(greatest);
    for (const column of values) for (let row = 0; row < lengthOf(column); row++) run.add(valueAt(column, row));
    return run.best;
  },

  finishFrames([column]: readonly Column[], starts: Int32Array, ends: Int32Array): Column {
    // Ranks can be negated to turn the order round, which NaN cannot.
    const { numbers, restore } = ordinalsOf(column, greatest);
    const frame = new MovingFrame(greatest ? numbers.map((x) => -x) : numbers, 'max');
    const modes = Array.from(starts, (start, i) => {
      if (start >= ends[i]) return null;
      frame.moveTo(start, ends[i]);
      return greatest ? -frame.mode() : frame.mode();
    });
    return restore(modes);
  },
});

export const MODE: AggregateFunction = {
  kind: 'aggregate',
  name: 'mode',
  class: 'holistic',
  usage: 'MODE(x), MODE() WITHIN GROUP (ORDER BY x)',
  help: 'The most frequent value, and the least of them on a tie; with ORDER BY x DESC, the greatest.',
  sorts: 'mode',
  signatures: [
    { args: ['same'], returns: 'same', group: () => mode(false) },
    { args: ['same', 'boolean'], returns: 'same', settings: 1, group: ({ constants }) => mode(constants[1] === 1) },
  ],
};
