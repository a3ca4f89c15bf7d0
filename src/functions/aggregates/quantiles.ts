import { boxedColumn, type Column, valuesOf } from '../../data/column';
import { toJs } from '../../data/types/definitions';
import type { IntervalCell } from '../../data/types/interval';
import { elapsedInterval } from '../../data/types/interval';
import type { Type, Value } from '../../data/types/type';
import { COMPARED_AS } from '../../data/values';
import type { AggregateFunction, AggregateSignature, CallSite, GroupFunction, Signature } from '../definition';
import { continuousPosition, discretePosition, fractionsOf } from './fractions';
import { MovingFrame } from './moving-frame';
import { type Ordinals, ordinalsOf } from './ordinals';
import { least, select } from './select';

type Position = (fraction: number, count: number) => number;

/** The values at some positions in the order of a group: one, or an array of them if it was given an array. */
class Quantiles implements GroupFunction {
  private readonly position: Position;
  private readonly type: Type;
  private readonly fractions: readonly number[];
  private readonly givesArray: boolean;

  constructor(position: Position, { types, constants }: CallSite) {
    const setting = types.length === 1 ? 0.5 : constants[1];
    this.position = position;
    this.type = types[0];
    this.fractions = fractionsOf(setting);
    this.givesArray = Array.isArray(setting);
  }

  finish([column]: readonly Column[], offsets: Int32Array): Column {
    const ordinals = this.ordinals(column);
    const { numbers } = ordinals;
    return this.results(ordinals, offsets.subarray(0, -1), offsets.subarray(1), (from, to, position) => {
      const k = from + Math.floor(position);
      select(numbers, from, to, k);
      return position % 1 === 0 ? numbers[k] : this.between(numbers[k], least(numbers, k + 1, to), position % 1);
    });
  }

  finishFrames([column]: readonly Column[], starts: Int32Array, ends: Int32Array): Column {
    const ordinals = this.ordinals(column);
    const frame = new MovingFrame(ordinals.numbers, 'sum');
    return this.results(ordinals, starts, ends, (from, to, position) => {
      frame.moveTo(from, to);
      const k = Math.floor(position);
      return position === k ? frame.at(k) : this.between(frame.at(k), frame.at(k + 1), position - k);
    });
  }

  readonly ranked = {
    ranks: (count: number): number[] =>
      this.positions(count).flatMap((position) => [Math.floor(position), Math.ceil(position)]),
    finish: (found: readonly Value[], count: number): Value => this.fromRanks(found, count),
  };

  private positions(count: number): number[] {
    return this.fractions.map((fraction) => this.position(fraction, count));
  }

  private fromRanks(found: readonly Value[], count: number): Value {
    const results = this.positions(count).map((position, i) =>
      position % 1 === 0 && !this.measures
        ? found[2 * i]
        : this.betweenCells(found[2 * i], found[2 * i + 1], position % 1),
    );
    return this.givesArray ? this.array(results) : results[0];
  }

  private results(
    ordinals: Ordinals,
    starts: Int32Array,
    ends: Int32Array,
    numberAt: (from: number, to: number, position: number) => number,
  ): Column {
    const picked: (number | null)[] = [];
    for (let i = 0; i < starts.length; i++) {
      const count = ends[i] - starts[i];
      for (const fraction of this.fractions) {
        picked.push(count > 0 ? numberAt(starts[i], ends[i], this.position(fraction, count)) : null);
      }
    }
    const column = ordinals.restore(picked);
    if (!this.givesArray) return column;
    const [values, width] = [valuesOf(column), this.fractions.length];
    const arrayAt = (i: number): Value => this.array(values.slice(i * width, (i + 1) * width));
    return boxedColumn(Array.from(starts, (start, i) => (start < ends[i] ? arrayAt(i) : null)));
  }

  /** Intervals are interpolated by their lengths. */
  private get measures(): boolean {
    return this.type.kind === 'interval' && this.position === continuousPosition;
  }

  private ordinals(column: Column): Ordinals {
    if (!this.measures) return ordinalsOf(column);
    const numbers = Float64Array.from(valuesOf(column) as IntervalCell[], (cell) => cell[COMPARED_AS]);
    return {
      numbers,
      restore: (picked) => boxedColumn(picked.map((micros) => (micros === null ? null : elapsedInterval(micros)))),
    };
  }

  private betweenCells(low: Value, high: Value, share: number): Value {
    if (!this.measures) return this.between(Number(low), Number(high), share);
    return elapsedInterval(
      this.between((low as IntervalCell)[COMPARED_AS], (high as IntervalCell)[COMPARED_AS], share),
    );
  }

  private between(low: number, high: number, share: number): number {
    if (low === high) return low;
    if (this.type.kind !== 'number') return low + Math.round((high - low) * share);
    return low * (1 - share) + high * share;
  }

  private array(values: readonly Value[]): Value {
    return values.map((value) => toJs(value, this.type));
  }
}

const continuous = (site: CallSite): GroupFunction => new Quantiles(continuousPosition, site);
const discrete = (site: CallSite): GroupFunction => new Quantiles(discretePosition, site);

function withFraction(type: Signature['returns'], group: (site: CallSite) => GroupFunction): AggregateSignature[] {
  return [
    { args: [type, 'number'], returns: type, settings: 1, group },
    { args: [type, 'json'], returns: 'json', settings: 1, group },
  ];
}

const CONTINUOUS_TYPES = ['number', 'timestamp', 'time', 'interval'] as const;

export const QUANTILES: readonly AggregateFunction[] = [
  {
    kind: 'aggregate',
    name: 'median',
    class: 'holistic',
    usage: 'MEDIAN(x)',
    help: 'The middle value, or the mean of the middle two.',
    sketch: 'approx_quantile',
    signatures: CONTINUOUS_TYPES.map((type) => ({ args: [type], returns: type, group: continuous })),
  },
  {
    kind: 'aggregate',
    name: 'quantile_cont',
    sorts: 'quantile',
    aliases: ['percentile_cont'],
    class: 'holistic',
    usage: 'QUANTILE_CONT(x, fraction), PERCENTILE_CONT(fraction) WITHIN GROUP (ORDER BY x)',
    help: 'The quantile, interpolated between the two nearest values; an array of fractions gives an array.',
    sketch: 'approx_quantile',
    signatures: CONTINUOUS_TYPES.flatMap((type) => withFraction(type, continuous)),
  },
  {
    kind: 'aggregate',
    name: 'quantile_disc',
    orders: 0,
    sorts: 'quantile',
    aliases: ['percentile_disc', 'quantile'],
    class: 'holistic',
    usage: 'QUANTILE_DISC(x, fraction), PERCENTILE_DISC(fraction) WITHIN GROUP (ORDER BY x)',
    help: 'The first value in sorted order that reaches the fraction; an array of fractions gives an array.',
    sketch: 'approx_quantile',
    signatures: withFraction('same', discrete),
  },
];
