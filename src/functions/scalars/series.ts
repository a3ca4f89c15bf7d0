import { BykeyError } from '../../data/errors';
import type { Value } from '../../data/types/type';
import type { ScalarFunction } from '../definition';
import { definer, lenient, optional } from './lift';

const define = definer('json', { failsOn: { range: 'any', generate_series: 'any' } });

/** The most items of a series that is made as an array. */
const MAX_ITEMS = 10_000_000;

/** A series that gives its values one by one. */
export interface Series {
  readonly length: number;
  next(): number;
}

/** `args` are a stop; a start and a stop; or those and a step. If one is NULL, the series is empty. */
export function seriesOf(args: readonly Value[], includesStop: boolean): Series {
  if (args.includes(null)) return { length: 0, next: () => 0 };
  const [start, stop, step = 1] = (args.length === 1 ? [0, ...args] : args).map(Number);
  const misfit = [start, stop, step].find((value) => !Number.isSafeInteger(value));
  if (misfit !== undefined) {
    throw new BykeyError(
      'type',
      `A series needs whole numbers below 2^53, not ${misfit}. Count in whole steps, and scale the result.`,
    );
  }
  if (step === 0) throw new BykeyError('input', 'The step of a series cannot be 0.');
  const steps = (stop - start) / step;
  let taken = 0;
  return {
    length: Math.max(0, includesStop ? Math.floor(steps) + 1 : Math.ceil(steps)),
    next: () => start + step * taken++,
  };
}

function series(name: 'range' | 'generate_series', help: string): ScalarFunction {
  const array = (args: Value[]): Value => {
    const values = seriesOf(args, name === 'generate_series');
    if (values.length <= MAX_ITEMS)
      return args.includes(null) ? null : Array.from({ length: values.length }, values.next);
    throw new BykeyError(
      'limit',
      `This series is too long for an array. Write it as a table: FROM ${name.toUpperCase()}(…).`,
    );
  };
  const numbers = lenient({ args: ['number', 'number', 'number'], returns: 'json' }, array);
  return define(name, `${name.toUpperCase()}([start,] stop [, step])`, help, optional(1, numbers));
}

export const SERIES: readonly ScalarFunction[] = [
  series('range', 'An array that counts from `start`, or 0, to just before `stop`. In FROM it is a table.'),
  series('generate_series', 'Like RANGE, and takes in `stop`.'),
];
