import { numberColumn } from '../../data/column';
import type { ScalarFunction } from '../definition';
import { definer, looped } from './lift';

const define = definer('numbers');

/** Mixes 32 bits so that each bit of the result depends on all of them. */
function mix(bits: number): number {
  let x = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return (x ^ (x >>> 16)) >>> 0;
}

const [doubles, GOLDEN] = [new Float64Array(2), 0x9e3779b9];
const words = new Int32Array(doubles.buffer);

function draw(seed: number, n: number): number {
  doubles[0] = seed + 0;
  doubles[1] = n + 0;
  let [high, low] = [1, 2];
  for (let i = 0; i < 4; i++) {
    high = mix((high ^ words[i]) + GOLDEN);
    low = mix(low + high + words[i]);
  }
  return (high * 2 ** 21 + (low >>> 11)) / 2 ** 53;
}

export const RANDOM: ScalarFunction = {
  ...define(
    'random',
    'RANDOM([seed, n])',
    'A number from 0 to just under 1: a new one for each row, or else always the same one for a `seed` and an `n`.',
    {
      args: [],
      returns: 'number',
      kernel: () => (_, length) => numberColumn(new Float64Array(length).map(Math.random)),
    },
    looped(['number', 'number'], 'number', (out, seeds, ns) => {
      for (let i = 0; i < out.length; i++) out[i] = draw(seeds[i], ns[i]);
    }),
  ),
  deterministic: false,
};
