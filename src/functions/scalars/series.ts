import { BykeyError } from '../../data/errors';
import { toJs } from '../../data/types/definitions';
import type { IntervalCell } from '../../data/types/interval';
import type { Type, Value } from '../../data/types/type';
import type { ScalarFunction } from '../definition';
import { addInZone } from './arithmetic';
import { definer, lenient, optional } from './lift';

const define = definer('json', { failsOn: { range: 'any', generate_series: 'any' } });

/** The most items of a series that is made as an array. */
const MAX_ITEMS = 10_000_000;

/** Writes the next values of a series into `out`, from position `from` for as long as both last, and says how many. */
export type Series = (out: Float64Array, from: number) => number;

/**
 * `args` are a stop; a start and a stop; or those and a
 * step, which for timestamps is an interval. If one is NULL, the series is empty.
 */
export function seriesOf(args: readonly Value[], includesStop: boolean, zone?: string): Series {
  if (args.includes(null)) return () => 0;
  const [start, stop, step = 1] = (args.length === 1 ? [0, ...args] : args) as [
    number,
    number,
    (number | IntervalCell)?,
  ];
  const parts = typeof step === 'number' ? [step] : [step.months, step.days, step.micros];
  const direction = Math.sign(Math.max(0, ...parts)) + Math.sign(Math.min(0, ...parts));
  if (direction === 0) throw new BykeyError('input', 'The step of a series must go one way: forward or back.');
  const misfit =
    typeof step === 'number' ? [start, stop, step].find((value) => !Number.isSafeInteger(value)) : undefined;
  if (misfit !== undefined) {
    throw new BykeyError(
      'type',
      `A series needs whole numbers below 2^53, not ${misfit}. Count in whole steps, and scale the result.`,
    );
  }
  let next = start;
  return (out, from) => {
    let [value, at] = [next, from];
    while (at < out.length && ((stop - value) * direction > 0 || (includesStop && value === stop))) {
      out[at] = value;
      value = typeof step === 'number' ? value + step : addInZone(zone, value, step.months, step.days, step.micros);
      if (value === out[at++])
        throw new BykeyError('input', 'The step of this series is too small to move it. Use a longer one.');
    }
    next = value;
    return at - from;
  };
}

function series(name: 'range' | 'generate_series', help: string): ScalarFunction {
  const buffer = new Float64Array(64);
  const array = (args: Value[], types: readonly Type[], zone?: string): Value => {
    const [fill, items] = [seriesOf(args, name === 'generate_series', zone), [] as unknown[]];
    for (let count = fill(buffer, 0); count > 0; count = fill(buffer, 0)) {
      for (let i = 0; i < count; i++) items.push(toJs(buffer[i], types[0]));
      if (items.length <= MAX_ITEMS) continue;
      throw new BykeyError(
        'limit',
        `This series is too long for an array. Write it as a table: FROM ${name.toUpperCase()}(…).`,
      );
    }
    return args.includes(null) ? null : items;
  };
  return define(
    name,
    `${name.toUpperCase()}([start,] stop [, step])`,
    help,
    optional(1, lenient({ args: ['number', 'number', 'number'], returns: 'json' }, array)),
    lenient({ args: ['timestamp', 'timestamp', 'interval'], returns: 'json' }, array),
  );
}

export const SERIES: readonly ScalarFunction[] = [
  series(
    'range',
    'An array of whole numbers from `start`, or 0, to just before `stop`; or of timestamps, by an interval. In FROM it is a table.',
  ),
  series('generate_series', 'Like RANGE, and takes in `stop`.'),
];
