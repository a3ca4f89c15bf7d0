import { asBoxed, asNumbers, boxedColumn, type Column, numberColumn } from '../data/column';
import { heapBytes } from '../data/size';
import type { Value } from '../data/types/type';
import { copyState } from './copy';
import type { Accumulator } from './definition';

/** Spark's three functions, from values V to combiners C. The last two may change their first argument. */
export interface Combiner<V, C> {
  readonly createCombiner: (value: V) => C;
  readonly mergeValue: (combiner: C, value: V) => C;
  readonly mergeCombiners: (a: C, b: C) => C;
}

/** How columns become values, and combiners a column. */
interface Conversion<V, C> {
  readonly read: (args: readonly Column[], length: number) => ArrayLike<V>;
  readonly result: (combiner: C) => Value;
  /** The result of a group with no rows, if that is not NULL. */
  readonly empty?: () => Value;
  readonly column: (results: Value[]) => Column;
  /** A quicker way to copy a combiner than walking through it. */
  readonly copy?: (combiner: C) => C;
  /** The user's function that the combiners belong to. */
  readonly owner?: string;
}

/** Stands for a group with no rows, as a combiner may be any value, `undefined` included. */
const NONE = Symbol('no rows');

const SAMPLED_GROUPS = 16;
const ROWS_BETWEEN_WEIGHINGS = 4096;

/** Runs a row-at-a-time combiner on batches. Its states are the combiners, and a flag for those that exist. */
export class CombinerAccumulator<V, C> implements Accumulator {
  private readonly combiners: (C | typeof NONE)[] = [];
  private readonly combiner: Combiner<V, C>;
  private readonly conversion: Conversion<V, C>;
  private rows = 0;
  private nextWeighing = 1;
  private bytesPerGroup = 0;
  /** The groups of the latest batch, where a key is as frequent as it is in the input. */
  private recent: Int32Array = new Int32Array(0);
  private hotBytes = 0;

  constructor(combiner: Combiner<V, C>, conversion: Conversion<V, C>) {
    this.combiner = combiner;
    this.conversion = conversion;
  }

  get bytes(): number {
    if (this.rows >= this.nextWeighing) this.weigh();
    return Math.max(this.combiners.length * (8 + this.bytesPerGroup), this.hotBytes);
  }

  grow(count: number): void {
    while (this.combiners.length < count) this.combiners.push(NONE);
  }

  update(groups: Int32Array, args: readonly Column[]): void {
    const { combiners } = this;
    const { createCombiner, mergeValue } = this.combiner;
    const values = this.conversion.read(args, groups.length);
    for (let row = 0; row < groups.length; row++) {
      const combiner = combiners[groups[row]];
      combiners[groups[row]] = combiner === NONE ? createCombiner(values[row]) : mergeValue(combiner, values[row]);
    }
    this.saw(groups);
  }

  merge(groups: Int32Array, states: readonly Column[], shared: boolean): void {
    const { combiners } = this;
    const { mergeCombiners } = this.combiner;
    const { owner, copy = (combiner: C): C => copyState(combiner, owner) } = this.conversion;
    const [others, exists] = [asBoxed(states[0]).values, asNumbers(states[1]).values];
    for (let row = 0; row < groups.length; row++) {
      if (exists[row] === 0) continue;
      // Even a second argument is copied: a merge may keep parts of it, which the next merge would change.
      const other = shared ? copy(others[row] as C) : (others[row] as C);
      const combiner = combiners[groups[row]];
      combiners[groups[row]] = combiner === NONE ? other : mergeCombiners(combiner, other);
    }
    this.saw(groups);
  }

  states(count: number): Column[] {
    const exists = new Float64Array(count);
    const values = this.combiners.slice(0, count).map((combiner, group) => {
      if (combiner === NONE) return null;
      exists[group] = 1;
      return combiner as Value;
    });
    return [boxedColumn(values, this.conversion.owner), numberColumn(exists)];
  }

  finish(count: number): Column {
    const { result, empty = () => null, column } = this.conversion;
    return column(this.combiners.slice(0, count).map((combiner) => (combiner === NONE ? empty() : result(combiner))));
  }

  private saw(groups: Int32Array): void {
    this.rows += groups.length;
    if (this.rows >= this.nextWeighing) this.recent = groups.slice(0, SAMPLED_GROUPS);
  }

  /** An even sample of the groups would miss one hot key that holds most of the memory, so recent ones count too. */
  private weigh(): void {
    const { combiners } = this;
    this.bytesPerGroup = heapBytes(combiners, SAMPLED_GROUPS * 2) / combiners.length;
    this.hotBytes = 0;
    for (const group of new Set(this.recent)) this.hotBytes += heapBytes(combiners[group], SAMPLED_GROUPS);
    this.nextWeighing = this.rows + Math.min(this.rows, Math.max(ROWS_BETWEEN_WEIGHINGS, this.rows / 16));
  }
}
