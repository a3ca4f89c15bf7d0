import { avalanche, mix } from '../../data/arrays';
import { type Column, columnOf } from '../../data/column';
import type { Value } from '../../data/types/type';
import { NUMBER } from '../../data/types/type';
import { identityText } from '../../data/values';
import { CombinerAccumulator } from '../combiner';
import type { AggregateFunction } from '../definition';
import { countBelow } from './ordinals';

/**
 * A HyperLogLog. A small group is the sorted list of its hashes, which counts exactly; a large one is registers, each
 * with the longest run of leading zeros among its hashes. Either depends only on the set of values, not on their order.
 */
type Sketch = number[] | Uint8Array;

/** 4,096 registers give a standard error of 1.6%. */
const INDEX_BITS = 12;
const REGISTERS = 1 << INDEX_BITS;
const MOST_ZEROS = 32 - INDEX_BITS;
const LONGEST_LIST = 256;

function add(sketch: Sketch, hash: number): Sketch {
  if (Array.isArray(sketch)) {
    const at = countBelow(sketch, hash);
    if (sketch[at] !== hash) sketch.splice(at, 0, hash);
    return sketch.length > LONGEST_LIST ? sketch.reduce(add, new Uint8Array(REGISTERS)) : sketch;
  }
  const register = hash & (REGISTERS - 1);
  const rank = Math.min(Math.clz32(hash), MOST_ZEROS) + 1;
  if (rank > sketch[register]) sketch[register] = rank;
  return sketch;
}

function merge(a: Sketch, b: Sketch): Sketch {
  if (Array.isArray(b)) return b.reduce(add, a);
  if (Array.isArray(a)) return a.reduce<Sketch>(add, b);
  for (let i = 0; i < REGISTERS; i++) a[i] = Math.max(a[i], b[i]);
  return a;
}

/** Otmar Ertl's estimator, which needs no table of corrections: empty and full registers each get a series instead. */
function estimate(sketch: Sketch): number {
  if (Array.isArray(sketch)) return sketch.length;
  const shares = new Float64Array(MOST_ZEROS + 2);
  for (const rank of sketch) shares[rank] += 1 / REGISTERS;
  const [empty, notFull] = [shares[0], 1 - shares[MOST_ZEROS + 1]];
  let sum = empty + (1 - notFull) / 3 / 2 ** MOST_ZEROS;
  for (let k = 1; k <= MOST_ZEROS; k++) {
    const fullTerm = (1 - notFull ** (2 ** -k)) ** 2 / 3 / 2 ** MOST_ZEROS;
    sum += (shares[k] - fullTerm) / 2 ** k + empty ** (2 ** k) * 2 ** (k - 1);
  }
  return Math.round(REGISTERS / (2 * Math.LN2 * sum));
}

const double = new Float64Array(1);
const words = new Int32Array(double.buffer);

function hashOfNumber(value: number): number {
  if (Number.isNaN(value)) return -1;
  double[0] = value + 0;
  return mix(mix(1, words[1]), words[0]);
}

function hashOfText(text: string): number {
  let hash = text.length;
  for (let i = 0; i < text.length; i++) hash = mix(hash, text.charCodeAt(i));
  return hash;
}

/** A bigint hashes as the number that equals it, so that a sketch stays right when its column becomes one of bigints. */
function hashOfBoxed(value: Value): number {
  const isSafe = typeof value === 'bigint' && Number.isSafeInteger(Number(value));
  return isSafe ? hashOfNumber(Number(value)) : hashOfText(identityText(value));
}

// Saved sketches hold these hashes, and so do not let them change, nor that of a dictionary's text.
function hashesOf([column]: readonly Column[], length: number): Int32Array {
  const hashes = new Int32Array(length);
  for (let row = 0; row < length; row++) {
    let hash: number;
    if (column.kind === 'numbers') hash = hashOfNumber(column.values[row]);
    else if (column.kind === 'text') hash = column.dictionary.hashes[column.codes[row]];
    else hash = hashOfBoxed(column.values[row]);
    // One more round, as the shuffle may have sent here only the values whose usual hashes are alike.
    hashes[row] = avalanche(mix(hash, 0x2545f491));
  }
  return hashes;
}

export const APPROX_COUNT_DISTINCT: AggregateFunction = {
  kind: 'aggregate',
  name: 'approx_count_distinct',
  class: 'algebraic',
  usage: 'APPROX_COUNT_DISTINCT(x)',
  help: 'The number of distinct values, with a standard error of 1.6%, in at most 4 KB a group.',
  idempotent: true,
  signatures: [
    {
      args: ['any'],
      returns: 'number',
      accumulator: () =>
        new CombinerAccumulator<number, Sketch>(
          { createCombiner: (hash) => [hash], mergeValue: add, mergeCombiners: merge },
          {
            read: hashesOf,
            result: estimate,
            empty: () => 0,
            copy: (sketch) => sketch.slice(),
            column: (counts) => columnOf(NUMBER, counts),
          },
        ),
    },
  ],
};
