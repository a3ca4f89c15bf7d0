import { avalanche, mix } from '../../data/arrays';
import { columnOf } from '../../data/column';
import { toJs } from '../../data/types/definitions';
import type { Value } from '../../data/types/type';
import { CombinerAccumulator } from '../combiner';
import type { Accumulator, AggregateFunction, AggregateSignature, CallSite } from '../definition';
import { discretePosition, fractionsOf } from './fractions';
import { numbersOf } from './number-states';
import { countBelow } from './ordinals';
import { sortRange } from './select';

/**
 * The sketch of Karnin, Lang and Liberty. A value on level h stands for 2^h rows. From a full level, in ascending
 * order, every other value moves up, which shifts any rank by 2^h at most, up or down by the toss of a coin.
 */
interface Sketch {
  /** All but the lowest are kept sorted, so that a value is sorted once and from then on only merged. */
  readonly levels: number[][];
  /** How many levels have been dropped from the bottom. Each halves the share of the rows that is sampled. */
  dropped: number;
  /** The state of the coin, kept here so that the same input gives the same answer. */
  coin: number;
}

/** With this many values on the top level, 1% of rank is over five standard errors. */
const TOP_CAPACITY = 1024;
const LEAST_CAPACITY = 128;
/** So many levels stand for 250,000 values or more. Past that, a random sample errs less than the sketch does. */
const MOST_LEVELS = 10;

/** By distance from the top. Errors on low levels weigh little, so those need less room. */
const CAPACITIES = [0, 1, 2, 3, 4, 5].map((depth) => TOP_CAPACITY * (2 / 3) ** depth);

/** Whether so many tosses all come up heads. */
function heads(sketch: Sketch, tosses: number): boolean {
  sketch.coin = (sketch.coin + 0x9e3779b9) | 0;
  // With fewer rounds, the tosses follow the counter closely enough to treble the error.
  return Math.clz32(avalanche(mix(mix(sketch.coin, 0), 0))) >= tosses;
}

function add(sketch: Sketch, value: number): Sketch {
  if (sketch.dropped > 0 && !heads(sketch, sketch.dropped)) return sketch;
  return sketch.levels[0].push(value) % LEAST_CAPACITY === 0 ? compress(sketch) : sketch;
}

function merge(a: Sketch, b: Sketch): Sketch {
  // Small sketches all have the same coin, and must not all lose the same way.
  a.coin = mix(a.coin, b.coin + 1);
  b.coin = a.coin;
  while (a.dropped !== b.dropped) dropLevel(a.dropped < b.dropped ? a : b);
  for (const [height, level] of b.levels.entries()) {
    a.levels[height] = height === 0 ? a.levels[0].concat(level) : merged(a.levels[height] ?? [], level, 0, 1);
  }
  return compress(a);
}

function compress(sketch: Sketch): Sketch {
  const { levels } = sketch;
  for (let height = 0; height < levels.length; height++) {
    const { length } = levels[height];
    // An odd value out stays behind, so that the weights still add up to the number of rows.
    if (length >= (CAPACITIES[levels.length - 1 - height] ?? LEAST_CAPACITY)) promote(sketch, height, length % 2);
  }
  while (levels.length > MOST_LEVELS) dropLevel(sketch);
  return sketch;
}

/** Empties a level but for its first `staying` values, and moves every other one of the rest up. */
function promote(sketch: Sketch, height: number, staying: number): void {
  const { levels } = sketch;
  if (height === 0) sort(levels[0]);
  levels[height + 1] = merged(levels[height + 1] ?? [], levels[height], staying + Number(heads(sketch, 1)), 2);
  levels[height] = levels[height].slice(0, staying);
}

function dropLevel(sketch: Sketch): void {
  promote(sketch, 0, 0);
  sketch.levels.shift();
  sketch.dropped++;
}

/** Holds the lowest levels of two sketches. Making a typed array for each sort would cost as much as sorting it. */
let scratch: Float64Array | undefined;

function sort(values: number[]): void {
  scratch ??= new Float64Array(2 * (TOP_CAPACITY + LEAST_CAPACITY));
  const sorted = scratch;
  for (let i = 0; i < values.length; i++) sorted[i] = values[i];
  sortRange(sorted, 0, values.length);
  for (let i = 0; i < values.length; i++) values[i] = sorted[i];
}

/** All of the ascending `a`, and every `step`-th of the ascending `b` from `first` on. NaN is above every number. */
function merged(a: readonly number[], b: readonly number[], first: number, step: number): number[] {
  const all: number[] = new Array(a.length + Math.ceil((b.length - first) / step));
  let [i, j, count] = [0, first, 0];
  // The next value is written as a minimum, which leaves no branch for the processor to mispredict.
  while (i < a.length && j < b.length && !Number.isNaN(a[i]) && !Number.isNaN(b[j])) {
    const fromA = +(a[i] <= b[j]);
    all[count++] = Math.min(a[i], b[j]);
    i += fromA;
    j += step * (1 - fromA);
  }
  for (; j < b.length && !Number.isNaN(b[j]); j += step) all[count++] = b[j];
  for (; i < a.length; i++) all[count++] = a[i];
  for (; j < b.length; j += step) all[count++] = b[j];
  return all;
}

/** For each fraction, the greatest value that has no more rows below it than the fraction's position. */
function quantilesOf({ levels }: Sketch, fractions: readonly number[]): number[] {
  const sorted = levels.with(0, levels[0].slice());
  sort(sorted[0]);
  const rowsBelow = (value: number): number =>
    sorted.reduce((sum, level, height) => sum + countBelow(level, value) * 2 ** height, 0);
  const count = sorted.reduce((sum, { length }, height) => sum + length * 2 ** height, 0);
  return fractions.map((fraction) => {
    const position = discretePosition(fraction, count);
    let best = -Infinity;
    for (const level of sorted) {
      for (let low = 0, high = level.length; low < high; ) {
        const middle = (low + high) >> 1;
        if (rowsBelow(level[middle]) > position) high = middle;
        else [best, low] = [Math.max(best, level[middle]), middle + 1];
      }
    }
    return best;
  });
}

function copy(sketch: Sketch): Sketch {
  return { ...sketch, levels: sketch.levels.map((level) => level.slice()) };
}

function accumulator({ types: [type], constants: [, setting], returns }: CallSite): Accumulator {
  const fractions = fractionsOf(setting).map((fraction) => (1 / fraction < 0 ? 1 + fraction : fraction));
  const result = (sketch: Sketch): Value => {
    const quantiles = quantilesOf(sketch, fractions);
    return Array.isArray(setting) ? quantiles.map((quantile) => toJs(quantile, type)) : quantiles[0];
  };
  return new CombinerAccumulator<number, Sketch>(
    { createCombiner: (value) => ({ levels: [[value]], dropped: 0, coin: 0 }), mergeValue: add, mergeCombiners: merge },
    { read: (args) => numbersOf(args[0]), result, copy, column: (results) => columnOf(returns, results) },
  );
}

export const APPROX_QUANTILE: AggregateFunction = {
  kind: 'aggregate',
  name: 'approx_quantile',
  sorts: 'quantile',
  aliases: ['approx_percentile'],
  class: 'algebraic',
  usage: 'APPROX_QUANTILE(x, fraction)',
  help: 'A value whose rank is within 1% of the quantile; for up to 1,000 values, the same as QUANTILE_DISC.',
  signatures: (['number', 'date', 'timestamp'] as const).flatMap((type): AggregateSignature[] => [
    { args: [type, 'number'], returns: type, settings: 1, accumulator },
    { args: [type, 'json'], returns: 'json', settings: 1, accumulator },
  ]),
};
