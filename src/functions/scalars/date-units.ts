import { BykeyError, quoted } from '../../data/errors';
import type { IntervalParts } from '../../data/intervals';
import { intervalUnit, inWholeUnits, UNIT_NAMES, unitName } from '../../data/intervals';
import { didYouMean } from '../../data/names';
import { dayOf, daysOf, MICROS_PER_DAY, millisOf, timeOf, timestampOf } from '../../data/time';
import {
  dayOfMonth,
  dayOfYear,
  isoWeek,
  isoWeekday,
  isoYear,
  modulo,
  monthCount,
  monthOf,
  quarterOf,
  weekday,
  yearOf,
} from './calendar';
import { addInterval, checkedDate, checkedTimestamp } from './interval';
import { compiledOnce } from './memo';

/** A function of a timestamp. One that needs only the day says so, and is then computed once for each. */
export type TimeFunction<T> =
  { readonly ofDay: (days: number) => T } | { readonly ofTimestamp: (timestamp: number) => T };

export function applyAt<T>(time: TimeFunction<T>, timestamp: number): T {
  return 'ofDay' in time ? time.ofDay(dayOf(timestamp)) : time.ofTimestamp(timestamp);
}

const PARTS: ReadonlyMap<string, TimeFunction<number>> = new Map<string, TimeFunction<number>>([
  ['millennium', { ofDay: (days) => Math.ceil(yearOf(days) / 1000) }],
  ['century', { ofDay: (days) => Math.ceil(yearOf(days) / 100) }],
  ['decade', { ofDay: (days) => Math.floor(yearOf(days) / 10) }],
  ['year', { ofDay: yearOf }],
  ['isoyear', { ofDay: isoYear }],
  ['quarter', { ofDay: quarterOf }],
  ['month', { ofDay: monthOf }],
  ['week', { ofDay: isoWeek }],
  ['yearweek', { ofDay: (days) => isoYear(days) * 100 + isoWeek(days) }],
  ['day', { ofDay: dayOfMonth }],
  ['doy', { ofDay: dayOfYear }],
  ['dow', { ofDay: weekday }],
  ['isodow', { ofDay: isoWeekday }],
  ['hour', { ofTimestamp: (at) => Math.floor(timeOf(at) / 3600e6) }],
  ['minute', { ofTimestamp: (at) => modulo(Math.floor(timeOf(at) / 60e6), 60) }],
  ['second', { ofTimestamp: (at) => modulo(timeOf(at), 60e6) / 1e6 }],
  ['millisecond', { ofTimestamp: (at) => modulo(timeOf(at), 60e6) / 1000 }],
  ['microsecond', { ofTimestamp: (at) => modulo(timeOf(at), 60e6) }],
  ['epoch', { ofTimestamp: (at) => (Number.isSafeInteger(at) ? at / 1e6 : millisOf(at) / 1000) }],
]);

const SYNONYMS: ReadonlyMap<string, string> = new Map([
  ['dayofmonth', 'day'],
  ['dayofweek', 'dow'],
  ['weekday', 'dow'],
  ['dayofyear', 'doy'],
  ['weekofyear', 'week'],
]);

function unknown(what: string, name: string, names: readonly string[]): never {
  throw new BykeyError(
    'name',
    `${quoted(name)} is not a ${what}.${didYouMean(name, names) || ` Use one of ${names.join(', ')}.`}`,
  );
}

export const partNamed = compiledOnce((name): TimeFunction<number> => {
  const folded = name.toLowerCase();
  return (
    PARTS.get(unitName(name) ?? SYNONYMS.get(folded) ?? folded) ?? unknown('part of a date', name, [...PARTS.keys()])
  );
});

const unitNamed = compiledOnce(
  (name): IntervalParts => intervalUnit(name) ?? unknown('unit of time', name, UNIT_NAMES),
);

export const truncationTo = compiledOnce((name): TimeFunction<number> => {
  const [months, days, micros] = unitNamed(name);
  if (micros > 0) return { ofTimestamp: (at) => timestampOf(dayOf(at), Math.floor(timeOf(at) / micros) * micros) };
  if (days > 0) return { ofDay: (day) => (days === 7 ? day + 1 - isoWeekday(day) : day) * MICROS_PER_DAY };
  // Centuries and millennia start with their year 1.
  const origin = months >= 1200 ? 12 : 0;
  return { ofDay: (day) => monthsFloor(day, months, origin) * MICROS_PER_DAY };
});

/** How many of the unit's boundaries lie between. As in DuckDB, weeks are instead whole runs of seven days. */
export function boundariesBetween(unit: string, start: number, end: number): number {
  const [months, days, micros] = unitNamed(unit);
  const [from, to] = [dayOf(start), dayOf(end)];
  if (months > 0) return Math.floor(monthCount(to) / months) - Math.floor(monthCount(from) / months);
  if (days > 0) return Math.trunc((to - from) / days);
  return (
    (to - from) * (MICROS_PER_DAY / micros) + (Math.floor(timeOf(end) / micros) - Math.floor(timeOf(start) / micros))
  );
}

export function wholeUnitsBetween(unit: string, start: number, end: number): number {
  if (start > end) return -wholeUnitsBetween(unit, end, start);
  const [months, days, micros] = unitNamed(unit);
  if (months === 0) return stepsFrom(start, end, days * MICROS_PER_DAY + micros);
  const count = monthCount(dayOf(end)) - monthCount(dayOf(start));
  const anniversary = dayOf(addInterval(start, count, 0, 0));
  const early = (dayOf(end) - anniversary || timeOf(end) - timeOf(start)) < 0;
  return Math.floor((early ? count - 1 : count) / months);
}

/** Rounded down. The difference of two timestamps can be too large for a double to hold exactly. */
function stepsFrom(start: number, end: number, step: number): number {
  if (Number.isSafeInteger(end - start) && Number.isSafeInteger(start) && Number.isSafeInteger(end)) {
    return Math.floor((end - start) / step);
  }
  const micros = BigInt(dayOf(end) - dayOf(start)) * BigInt(MICROS_PER_DAY) + BigInt(timeOf(end) - timeOf(start));
  return Number((micros < 0n ? micros - BigInt(step) + 1n : micros) / BigInt(step));
}

const FIRST_MONTH = daysOf(2000, 1, 1) * MICROS_PER_DAY;
const FIRST_MONDAY = daysOf(2000, 1, 3) * MICROS_PER_DAY;

/** Gives the start of the bucket that a timestamp is in. Buckets of months start on the first of a month. */
export function bucketing(interval: IntervalParts, origin?: number): TimeFunction<number> {
  const [months, days, micros] = inWholeUnits(...interval);
  const width = days * MICROS_PER_DAY + micros;
  if (months > 0 && width === 0) {
    const first = monthCount(dayOf(origin ?? FIRST_MONTH));
    return { ofDay: (day) => checkedDate(monthsFloor(day, months, first)) * MICROS_PER_DAY };
  }
  if (months !== 0 || !(width > 0 && width < Infinity)) {
    throw new BykeyError('input', "A bucket's width must be above zero, and either months alone or days and less.");
  }
  const first = origin ?? FIRST_MONDAY;
  const [day, time] = [dayOf(first), timeOf(first)];
  return { ofTimestamp: (at) => checkedTimestamp(timestampOf(day, time + stepsFrom(first, at, width) * width)) };
}

/** The first day of the run of `months` that a day is in, where one such run starts with month `origin`. */
function monthsFloor(day: number, months: number, origin: number): number {
  const month = monthCount(day);
  return daysOf(0, month - modulo(month - origin, months) + 1, 1);
}
