import { BykeyError, quoted } from '../../data/errors';
import type { IntervalParts } from '../../data/intervals';
import { inWholeUnits, unitName } from '../../data/intervals';
import { MICROS_PER_DAY } from '../../data/time';
import type { IntervalCell } from '../../data/types/interval';
import { elapsedInterval, intervalCell } from '../../data/types/interval';
import { roundHalfAway } from '../../data/types/numeric';
import { COMPARED_AS } from '../../data/values';
import type { ScalarFunction, ScalarSignature } from '../definition';
import { checkedDate } from './interval';
import { definer, strict, unary } from './lift';
import { compiledOnce } from './memo';

const define = definer('dates', { failsOn: { make_time: 'any' } });

type Part = (interval: IntervalCell) => number;

/** A year counts as 365.25 days, and any other month as 30, as in PostgreSQL. */
const secondsOf: Part = (interval) =>
  (interval[COMPARED_AS] + Math.trunc(interval.months / 12) * 5.25 * MICROS_PER_DAY) / 1e6;

const CLOCK_PARTS: Readonly<Record<string, (micros: number) => number>> = {
  hour: (micros) => Math.trunc(micros / 3600e6),
  minute: (micros) => Math.trunc(micros / 60e6) % 60,
  second: (micros) => (micros % 60e6) / 1e6,
  millisecond: (micros) => (micros % 60e6) / 1000,
  microsecond: (micros) => micros % 60e6,
  epoch: (micros) => micros / 1e6,
};

const CALENDAR_PARTS: Readonly<Record<string, Part>> = {
  year: ({ months }) => Math.trunc(months / 12),
  month: ({ months }) => months % 12,
  day: ({ days }) => days,
  epoch: secondsOf,
};

const partOf = compiledOnce((written): Part => {
  const name = unitName(written) ?? written.toLowerCase();
  if (Object.hasOwn(CALENDAR_PARTS, name)) return CALENDAR_PARTS[name];
  if (Object.hasOwn(CLOCK_PARTS, name)) return ({ micros }) => CLOCK_PARTS[name](micros);
  throw new BykeyError(
    'name',
    `A time or an interval has no ${quoted(written)}. Use year, month, day, hour, minute, second or epoch.`,
  );
});

export function isClockPart(name: string): boolean {
  return name !== 'epoch' && Object.hasOwn(CLOCK_PARTS, name);
}

/** The forms of HOUR and its kin for a time and for an interval. */
export function partOfDuration(name: string): ScalarSignature[] {
  const cut = name === 'epoch' ? (x: number): number => x : Math.trunc;
  return [
    ...(Object.hasOwn(CLOCK_PARTS, name) ? [unary('time', 'number', (time) => cut(CLOCK_PARTS[name](time)))] : []),
    ...(Object.hasOwn({ ...CLOCK_PARTS, ...CALENDAR_PARTS }, name)
      ? [strict(['interval'], 'number', (interval) => cut(partOf(name)(interval)))]
      : []),
  ];
}

export const DATE_PART_OF_DURATION: ScalarSignature[] = [
  strict(['text', 'time'], 'number', (name, time) => {
    if (isClockPart(unitName(name) ?? '') || name.toLowerCase() === 'epoch')
      return partOf(name)(intervalCell(0, 0, time));
    throw new BykeyError('name', `A time has no ${quoted(name)}. Use hour, minute, second or epoch.`);
  }),
  strict(['text', 'interval'], 'number', (name, interval) => partOf(name)(interval)),
];

export function makeTime(hour: number, minute: number, second: number): number {
  const valid = [hour, minute].every(Number.isInteger) && Math.min(hour, minute, second) >= 0;
  if (valid && hour <= 23 && minute <= 59 && second <= 60)
    return (hour * 60 + minute) * 60e6 + Math.round(second * 1e6);
  throw new BykeyError('input', `There is no time with hour ${hour}, minute ${minute} and second ${second}.`);
}

function checkedInterval(...parts: IntervalParts): IntervalCell {
  checkedDate(parts[0] * 30 + parts[1] + parts[2] / MICROS_PER_DAY);
  return intervalCell(...inWholeUnits(...parts));
}

export const TIME_FUNCTIONS: readonly ScalarFunction[] = [
  define(
    'make_time',
    'MAKE_TIME(hour, minute, second)',
    'A time from its parts.',
    strict(['number', 'number', 'number'], 'time', makeTime),
  ),
  define(
    'to_interval',
    'TO_INTERVAL(months, days, microseconds)',
    'An interval from its parts. Given microseconds alone, it counts each 24 hours as a day.',
    { ...strict(['number', 'number', 'number'], 'interval', checkedInterval), failsOn: 'any' },
    strict(['number'], 'interval', (micros) =>
      Number.isFinite(micros) ? elapsedInterval(roundHalfAway(micros)) : null,
    ),
  ),
  define(
    'interval_part',
    'INTERVAL_PART(interval, n)',
    'The months, the days or the microseconds that an interval holds, for an `n` of 1, 2 or 3.',
    strict(['interval', 'number'], 'number', ({ months, days, micros }, n) =>
      n === 1 ? months : n === 2 ? days : n === 3 ? micros : null,
    ),
  ),
];
