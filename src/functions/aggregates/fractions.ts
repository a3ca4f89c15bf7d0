import { BykeyError } from '../../data/errors';
import type { Value } from '../../data/types/type';
import { jsonText } from '../../data/values';

/**
 * The fractions that a quantile is asked for: one, or an array of them. A negative one, -0 included, counts from the
 * greatest value, which is how WITHIN GROUP (ORDER BY x DESC) arrives.
 */
export function fractionsOf(setting: Value | undefined): number[] {
  const fractions: unknown[] = Array.isArray(setting) ? setting : [setting];
  return fractions.map((fraction) => {
    if (typeof fraction === 'number' && fraction >= -1 && fraction <= 1) return fraction;
    const given = typeof fraction === 'number' ? fraction : jsonText(fraction).slice(0, 40);
    throw new BykeyError('type', `A quantile needs a fraction from 0 to 1, not ${given}. The 95th percentile is 0.95.`);
  });
}

/** Where a quantile lies among `count` ascending values, counted from 0; maybe between two of them. */
export function continuousPosition(fraction: number, count: number): number {
  return fromItsEnd(fraction, count, Math.abs(fraction) * (count - 1));
}

/** The position of the first value that has at least `fraction` of all the values at or before it. */
export function discretePosition(fraction: number, count: number): number {
  // 0.07 * 100 is a hair above 7, and must not round up to 8.
  const reached = Math.ceil(Math.abs(fraction) * count * (1 - 2 * Number.EPSILON));
  return fromItsEnd(fraction, count, Math.max(0, reached - 1));
}

function fromItsEnd(fraction: number, count: number, position: number): number {
  return 1 / fraction < 0 ? count - 1 - position : position;
}
