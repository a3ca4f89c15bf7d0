import { grown } from '../../data/arrays';
import { asNumbers, type Column, numberColumn } from '../../data/column';
import { storageOf } from '../../data/types/definitions';
import type { Accumulator, AggregateFunction, CallSite } from '../definition';
import type { KeptValues } from './kept-values';
import { keptValuesOf } from './kept-values';
import { numbersOf } from './number-states';

type Rule = 'first' | 'last' | 'least' | 'greatest';

/**
 * Keeps one row of each group and gives its first argument. `least` and `greatest` go by the last argument, and keep
 * the earlier row on a tie. The states are that row's arguments, and a flag for the groups that have one.
 */
class Pick implements Accumulator {
  private readonly rule: Rule;
  private readonly cells: readonly KeptValues[];
  private taken = new Uint8Array(0);

  constructor(rule: Rule, { types }: CallSite) {
    this.rule = rule;
    this.cells = types.map(keptValuesOf);
  }

  get bytes(): number {
    return this.cells.reduce((sum, { bytes }) => sum + bytes, this.taken.byteLength);
  }

  grow(count: number): void {
    this.taken = grown(this.taken, count);
    for (const cells of this.cells) cells.grow(count);
  }

  update(groups: Int32Array, args: readonly Column[], exists?: Float64Array): void {
    const { rule, cells, taken } = this;
    for (let i = 0; i < cells.length; i++) cells[i].read(args[i]);
    const by = cells[cells.length - 1];
    const direction = rule === 'least' ? -1 : 1;
    for (let row = 0; row < groups.length; row++) {
      if (exists !== undefined && exists[row] === 0) continue;
      const group = groups[row];
      if (taken[group] === 0 || rule === 'last' || (rule !== 'first' && by.compare(row, group) * direction > 0)) {
        taken[group] = 1;
        for (let i = 0; i < cells.length; i++) cells[i].copy(row, group);
      }
    }
  }

  merge(groups: Int32Array, states: readonly Column[]): void {
    this.update(groups, states, numbersOf(states[this.cells.length]));
  }

  states(count: number): Column[] {
    const exists = new Float64Array(this.taken.subarray(0, count));
    return [...this.cells.map((cells) => cells.column(count)), numberColumn(exists)];
  }

  finish(count: number): Column {
    return this.cells[0].column(count);
  }
}

/** MIN or MAX of numbers, where most rows cost one comparison. Its state is its result. */
class Extreme implements Accumulator {
  private readonly direction: number;
  /** NaN where there is no value yet, so that the comparison sends a first row the slow way, as it does a NaN. */
  private values = new Float64Array(0);
  private nulls = new Uint8Array(0);

  constructor(direction: number) {
    this.direction = direction;
  }

  get bytes(): number {
    return this.values.byteLength + this.nulls.byteLength;
  }

  grow(count: number): void {
    this.values = grown(this.values, count, Number.NaN);
    this.nulls = grown(this.nulls, count, 1);
  }

  update(groups: Int32Array, args: readonly Column[]): void {
    const { direction, values: best, nulls } = this;
    const { values, nulls: skipped } = asNumbers(args[0]);
    for (let row = 0; row < groups.length; row++) {
      const group = groups[row];
      const value = values[row];
      if (value * direction <= best[group] * direction || (skipped !== undefined && skipped[row] === 1)) continue;
      // NaN is above every number: it never lowers a minimum, and nothing raises a maximum past it.
      if (nulls[group] === 1 || !Number.isNaN(direction < 0 ? value : best[group])) best[group] = value;
      nulls[group] = 0;
    }
  }

  merge(groups: Int32Array, states: readonly Column[]): void {
    this.update(groups, states);
  }

  states(count: number): Column[] {
    return [this.finish(count)];
  }

  finish(count: number): Column {
    const nulls = this.nulls.subarray(0, count);
    return numberColumn(this.values.subarray(0, count), nulls.includes(1) ? nulls : undefined);
  }
}

function extreme(
  [name, ...aliases]: string[],
  type: 'same' | 'boolean',
  rule: 'least' | 'greatest',
  help: string,
): AggregateFunction {
  const accumulator = (site: CallSite): Accumulator =>
    storageOf(site.returns) === 'numbers' ? new Extreme(rule === 'least' ? -1 : 1) : new Pick(rule, site);
  return {
    kind: 'aggregate',
    name,
    aliases,
    class: 'distributive',
    usage: `${name.toUpperCase()}(${type === 'boolean' ? 'condition' : 'x'})`,
    help,
    idempotent: true,
    orders: 0,
    signatures: [{ args: [type], returns: type, accumulator }],
  };
}

function pick([name, ...aliases]: string[], rule: Rule, help: string): AggregateFunction {
  const compares = rule === 'least' || rule === 'greatest';
  return {
    kind: 'aggregate',
    name,
    aliases,
    class: compares ? 'algebraic' : 'distributive',
    usage: `${name.toUpperCase()}(${compares ? 'x, by' : 'x'})`,
    help,
    ordered: true,
    orders: compares ? 1 : undefined,
    signatures: [
      { args: compares ? ['same', 'any'] : ['same'], returns: 'same', accumulator: (site) => new Pick(rule, site) },
    ],
  };
}

export const MIN_MAX_FIRST_LAST: readonly AggregateFunction[] = [
  extreme(['min'], 'same', 'least', 'The least value.'),
  extreme(['max'], 'same', 'greatest', 'The greatest value.'),
  extreme(['bool_and', 'every'], 'boolean', 'least', 'Whether the condition is true wherever it is not NULL.'),
  extreme(['bool_or'], 'boolean', 'greatest', 'Whether the condition is true in any row.'),
  pick(['any_value'], 'first', 'The first value that is not NULL.'),
  { ...pick(['first', 'arbitrary'], 'first', 'The value in the first row, even if it is NULL.'), keepsNulls: [0] },
  { ...pick(['last'], 'last', 'The value in the last row, even if it is NULL.'), keepsNulls: [0] },
  pick(['arg_min', 'argmin', 'min_by'], 'least', 'The x of the first row with the least `by`.'),
  pick(['arg_max', 'argmax', 'max_by'], 'greatest', 'The x of the first row with the greatest `by`.'),
];
