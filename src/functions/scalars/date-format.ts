import { BykeyError, quoted } from '../../data/errors';
import { dayOf, formatClock, padded, timeOf } from '../../data/time';
import { offsetAt, toLocal } from '../../data/zones';
import {
  DAY_NAMES,
  dayOfMonth,
  dayOfYear,
  isoWeek,
  isoWeekday,
  isoYear,
  MONTH_NAMES,
  monthOf,
  quarterOf,
  weekday,
  yearOf,
} from './calendar';
import type { TimeFunction } from './date-units';
import { applyAt } from './date-units';
import { compiledOnce } from './memo';

/** What a field gives when it is read. Text that only repeats the date, like a day's name, is `ignored`. */
export type Slot =
  | 'year'
  | 'shortYear'
  | 'month'
  | 'day'
  | 'dayOfYear'
  | 'hour'
  | 'hour12'
  | 'half'
  | 'minute'
  | 'second'
  | 'fraction'
  | 'offset'
  | 'zone'
  | 'ignored';

export interface Field {
  readonly of: (days: number, micros: number) => number;
  /** A field with no slot can be written but not read. */
  readonly slot?: Slot;
  /** The least to write, and the most to read. */
  readonly digits: number;
  readonly unpadded?: boolean;
  /** Written in place of the number, which is a place in this list. */
  readonly names?: readonly string[];
}

export type Format = readonly (Field | string)[];

const CLOCK_SLOTS: readonly (Slot | undefined)[] = ['hour', 'hour12', 'half', 'minute', 'second', 'fraction'];

function number(digits: number, of: Field['of'], slot?: Slot): Field {
  return { of, slot, digits };
}

function named(names: readonly string[], of: Field['of'], slot: Slot): Field {
  return { of, slot, digits: 0, names };
}

function short(names: readonly string[]): string[] {
  return names.map((name) => name.slice(0, 3));
}

/** By the letter after `%`. */
const FIELDS: Readonly<Record<string, Field>> = {
  Y: number(4, yearOf, 'year'),
  y: number(2, (days) => Math.abs(yearOf(days)) % 100, 'shortYear'),
  m: number(2, monthOf, 'month'),
  B: named(['', ...MONTH_NAMES], monthOf, 'month'),
  b: named(['', ...short(MONTH_NAMES)], monthOf, 'month'),
  d: number(2, dayOfMonth, 'day'),
  j: number(3, dayOfYear, 'dayOfYear'),
  A: named(DAY_NAMES, weekday, 'ignored'),
  a: named(short(DAY_NAMES), weekday, 'ignored'),
  w: number(1, weekday),
  u: number(1, isoWeekday),
  G: number(4, isoYear),
  V: number(2, isoWeek),
  U: number(2, (days) => Math.floor((dayOfYear(days) + 6 - weekday(days)) / 7)),
  W: number(2, (days) => Math.floor((dayOfYear(days) + 7 - isoWeekday(days)) / 7)),
  q: number(1, quarterOf),
  H: number(2, (_, micros) => Math.floor(micros / 3600e6), 'hour'),
  I: number(2, (_, micros) => Math.floor(micros / 3600e6) % 12 || 12, 'hour12'),
  p: named(['AM', 'PM'], (_, micros) => Math.floor(micros / 43_200e6), 'half'),
  M: number(2, (_, micros) => Math.floor(micros / 60e6) % 60, 'minute'),
  S: number(2, (_, micros) => Math.floor(micros / 1e6) % 60, 'second'),
  g: number(3, (_, micros) => Math.floor(micros / 1000) % 1000, 'fraction'),
  f: number(6, (_, micros) => micros % 1e6, 'fraction'),
  n: number(9, (_, micros) => (micros % 1e6) * 1000, 'fraction'),
  z: named(['+00'], () => 0, 'offset'),
  Z: named(['UTC'], () => 0, 'zone'),
};

const SHORTHANDS: Readonly<Record<string, string>> = {
  c: '%Y-%m-%d %H:%M:%S',
  F: '%Y-%m-%d',
  x: '%Y-%m-%d',
  T: '%H:%M:%S',
  X: '%H:%M:%S',
  h: '%b',
};

function unsupported(part: string, format: string, hint: string): never {
  throw new BykeyError('unsupported', `${quoted(part)} in the format ${quoted(format)} is not supported. ${hint}`);
}

/** A format with `%`, as C and DuckDB have it. */
export const percentFormat: (format: string) => Format = compiledOnce((format) =>
  [...format.matchAll(/%(-?)(.?)|[^%]+/gs)].flatMap(([token, dash, letter]): Format => {
    if (letter === undefined || token === '%%') return [letter ?? token];
    if (SHORTHANDS[letter] && !dash) return percentFormat(SHORTHANDS[letter]);
    const field =
      FIELDS[letter] ?? unsupported(token, format, 'Use fields such as %Y-%m-%d %H:%M:%S, and %% for a percent sign.');
    return [{ ...field, unpadded: dash === '-' }];
  }),
);

/** PostgreSQL's fields as letters of `FIELDS`. Where one starts another, the longer comes first. */
const TEMPLATE_FIELDS: Readonly<Record<string, string>> = {
  ...{ YYYY: 'Y', YY: 'y', IYYY: 'G', Q: 'q', MONTH: 'B', MON: 'b', MM: 'm', IW: 'V', ID: 'u' },
  ...{ DAY: 'A', DY: 'a', DDD: 'j', DD: 'd', HH24: 'H', HH12: 'I', HH: 'I', MI: 'M', SS: 'S' },
  ...{ MS: 'g', US: 'f', AM: 'p', PM: 'p', OF: 'z', TZ: 'Z' },
};

/** A format such as `YYYY-MM-DD`. A letter that is no field here may be one in PostgreSQL, so it is refused. */
export const templateFormat = compiledOnce((format): Format => {
  const tokens = new RegExp(
    `"([^"]*)"|(FM)?(?!SSSS|IDDD|TZ[HM])(${Object.keys(TEMPLATE_FIELDS).join('|')})|T(?=HH)|([a-z]+|%|")|.`,
    'gis',
  );
  return Array.from(format.matchAll(tokens), ([token, inQuotes, fillMode, name, stray]) => {
    if (stray)
      unsupported(stray, format, 'Use fields such as YYYY-MM-DD HH24:MI:SS, and double quotes around other text.');
    if (!name) return inQuotes ?? token;
    const field = FIELDS[TEMPLATE_FIELDS[name.toUpperCase()]];
    const width = !fillMode && /^(month|day)$/i.test(name) ? 9 : 0;
    const names = field.names?.map((word) => inCaseOf(name, word).padEnd(width));
    return { ...field, names, unpadded: Boolean(fillMode) && field.slot !== 'fraction' };
  });
});

function inCaseOf(model: string, word: string): string {
  return /^[a-z]/.test(model) ? word.toLowerCase() : model === model.toUpperCase() ? word.toUpperCase() : word;
}

export function writerOf(format: Format): TimeFunction<string> {
  const write = (days: number, micros: number): string => {
    let text = '';
    for (const field of format) text += typeof field === 'string' ? field : fieldText(field, field.of(days, micros));
    return text;
  };
  const hasClock = format.some((field) => typeof field !== 'string' && CLOCK_SLOTS.includes(field.slot));
  return hasClock ? { ofTimestamp: (at) => write(dayOf(at), timeOf(at)) } : { ofDay: (days) => write(days, 0) };
}

/** Writes an instant as the clocks of a zone showed it. */
export function zonedWriterOf(format: Format, zone: string): TimeFunction<string> {
  const writers = compiledOnce((offset) =>
    writerOf(
      format.map((field) =>
        typeof field === 'string' ? field : field.slot === 'offset' ? offset : field.slot === 'zone' ? zone : field,
      ),
    ),
  );
  return { ofTimestamp: (at) => applyAt(writers(offsetText(offsetAt(zone, at))), toLocal(zone, at)) };
}

/** `+01`, or `-03:30`. */
function offsetText(micros: number): string {
  return (micros < 0 ? '-' : '+') + formatClock(Math.abs(micros)).replace(/(:00)+$/, '');
}

function fieldText({ names, digits, unpadded }: Field, value: number): string {
  return names ? names[value] : unpadded || value < 0 ? String(value) : padded(value, digits);
}
