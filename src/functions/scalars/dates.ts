import { BykeyError, quoted } from '../../data/errors';
import { dayOf, daysOf, MICROS_PER_DAY, millisOf, timestampOf, validDays } from '../../data/time';
import { roundHalfAway } from '../../data/types/numeric';
import { DATE, TIMESTAMP } from '../../data/types/type';
import { fromLocal, toLocal } from '../../data/zones';
import type { ScalarFunction, ScalarSignature } from '../definition';
import { ADD_TO_DATE } from './arithmetic';
import { DAY_NAMES, MONTH_NAMES, monthOf, weekday, yearOf } from './calendar';
import { castKernel } from './cast';
import { type Format, percentFormat, templateFormat, writerOf, zonedWriterOf } from './date-format';
import { readTimestamp } from './date-reading';
import { applyAt, boundariesBetween, bucketing, partNamed, truncationTo, wholeUnitsBetween } from './date-units';
import { checkedDate, checkedTimestamp } from './interval';
import { definer, strict, unary, zoned } from './lift';
import { inLocalTime } from './local-time';
import { compiledOnce } from './memo';
import { chosenBy, chosenKernel, ofTime } from './time-kernels';
import { DATE_PART_OF_DURATION, makeTime, partOfDuration } from './times';

const define = definer('dates', {
  parsesDates: true,
  failsOn: {
    date_trunc: [0],
    date_part: [0],
    date_diff: [0],
    date_sub: [0],
    timezone: [0],
    try_strptime: [1],
    to_char: [1],
    strftime: 'any',
    date_add: [1],
    epoch_ms: 'any',
    to_timestamp: 'any',
    make_date: 'any',
    make_timestamp: 'any',
    strptime: 'any',
    to_date: 'any',
  },
});

function part(names: string, help: string): ScalarFunction {
  const [name] = names.split(', ');
  const time = partNamed(name);
  const cut = 'ofTimestamp' in time && name.endsWith('second');
  const signature = ofTime('number', cut ? { ofTimestamp: (at) => Math.floor(time.ofTimestamp(at)) } : time);
  return define(
    names,
    `${name.toUpperCase()}(t)`,
    help,
    name === 'epoch' ? signature : inLocalTime(signature),
    partOfDuration(name),
  );
}

function reader(
  formatOf: (format: string) => Format,
): (zone: string | undefined, text: string, format: string) => number {
  return (zone, text, format) => {
    const timestamp = readTimestamp(text, formatOf(format), zone);
    if (timestamp !== undefined) return timestamp;
    const hint = 'Correct the format, or use TRY_STRPTIME to get NULL.';
    throw new BykeyError('type', `The text ${quoted(text)} is not a date in the format ${quoted(format)}. ${hint}`);
  };
}

/** The timestamp so many units, of `micros` each, after 1970. */
function sinceEpoch(count: number, micros: number): number {
  const days = checkedDate(Math.floor(count / (MICROS_PER_DAY / micros)));
  return timestampOf(days, roundHalfAway((count - days * (MICROS_PER_DAY / micros)) * micros));
}

function makeDate(year: number, month: number, day: number): number {
  const days = [year, month, day].every(Number.isInteger) ? validDays(year, month, day) : undefined;
  if (days !== undefined) return checkedDate(days);
  throw new BykeyError('input', `There is no date with year ${year}, month ${month} and day ${day}.`);
}

function makeTimestamp(year: number, month: number, day: number, hour: number, minute: number, second: number): number {
  const time = makeTime(hour, minute, second);
  return checkedTimestamp(timestampOf(makeDate(year, month, day), time));
}

const BUCKETS = [[], ['timestamp'] as const].map(
  (origin): ScalarSignature => ({
    args: ['parts', 'timestamp', ...origin],
    returns: 'timestamp',
    kernel: (site) =>
      chosenKernel(site, 3, (months: number, days: number, micros: number, first?: number) =>
        bucketing([months, days, micros], first),
      ),
  }),
);

/** Writes a time in a format, which is the argument at `formatAt`. In a zone, an offset in it is the zone's. */
function writing(formatOf: (format: string) => Format, formatAt: 0 | 1): ScalarSignature[] {
  const plain = compiledOnce((format) => writerOf(formatOf(format)));
  const inZone = compiledOnce((zone) => compiledOnce((format) => zonedWriterOf(formatOf(format), zone)));
  return chosenBy(plain, formatAt, 'text').map((signature, i) => ({
    ...signature,
    kernel: (site) =>
      site.zone && i === 0 ? chosenKernel(site, 1 - formatAt, inZone(site.zone)) : signature.kernel(site),
  }));
}
const readTemplate = reader(templateFormat);

export const DATE_FUNCTIONS: readonly ScalarFunction[] = [
  define(
    'date_trunc, datetrunc',
    'DATE_TRUNC(unit, t)',
    "The timestamp at which the unit, such as `'month'`, starts. Weeks start on Monday.",
    inLocalTime(chosenBy(truncationTo, 0, 'timestamp')),
  ),
  define(
    'time_bucket, date_bin',
    'TIME_BUCKET(interval, t [, origin])',
    'The start of the bucket of that width. Buckets count from Monday 2000-01-03, or for months from 2000-01-01.',
    inLocalTime(BUCKETS),
    strict(['parts', 'date'], 'date', (months, days, micros, date) =>
      dayOf(applyAt(bucketing([months, days, micros]), date * MICROS_PER_DAY)),
    ),
  ),
  define(
    'date_part, datepart',
    'DATE_PART(part, t)',
    "A part, such as `'year'`, as a number. Seconds keep their fraction. Also `EXTRACT(part FROM t)`.",
    inLocalTime(chosenBy(partNamed, 0, 'number')),
    DATE_PART_OF_DURATION,
  ),
  part('millennium', 'The millennium: 3 from the year 2001.'),
  part('century', 'The century: 21 from the year 2001.'),
  part('decade', 'The year divided by ten.'),
  part('year', 'The year.'),
  part('quarter', 'The quarter, 1 to 4.'),
  part('month', 'The month, 1 to 12.'),
  part('week, weekofyear', 'The ISO week, 1 to 53.'),
  part('isoyear', 'The year that the ISO week belongs to.'),
  part('yearweek', 'The ISO year and week, as in 202409.'),
  part('day, dayofmonth', 'The day of the month.'),
  part('dayofyear', 'The day of the year, from 1.'),
  part('dayofweek, weekday', 'The day of the week: Sunday is 0.'),
  part('isodow', 'The day of the week: Monday is 1, and Sunday 7.'),
  part('hour', 'The hour, 0 to 23.'),
  part('minute', 'The minute, 0 to 59.'),
  part('second', 'Whole seconds since the minute began.'),
  part('millisecond', 'Whole milliseconds since the minute began.'),
  part('microsecond', 'Microseconds since the minute began.'),
  define(
    'monthname',
    'MONTHNAME(t)',
    "The month's name in English.",
    inLocalTime(ofTime('text', { ofDay: (days) => MONTH_NAMES[monthOf(days) - 1] })),
  ),
  define(
    'dayname',
    'DAYNAME(t)',
    "The weekday's name in English.",
    inLocalTime(ofTime('text', { ofDay: (days) => DAY_NAMES[weekday(days)] })),
  ),
  define('date', 'DATE(t)', 'The date of a timestamp, or of ISO text.', {
    args: ['timestamp'],
    returns: 'date',
    kernel: ({ zone }) => castKernel(TIMESTAMP, DATE, { mode: 'strict', zone }),
  }),
  define(
    'last_day',
    'LAST_DAY(t)',
    'The last date of the month.',
    inLocalTime(ofTime('date', { ofDay: (days) => daysOf(yearOf(days), monthOf(days) + 1, 0) })),
  ),
  define('date_add', 'DATE_ADD(t, interval)', 'The same as `t + interval`, or `date + days`.', ADD_TO_DATE),
  define(
    'date_diff, datediff',
    'DATE_DIFF(unit, start, end)',
    'How many boundaries of the unit lie between: December 31 to January 1 is one year. Weeks are runs of seven days.',
    inLocalTime(strict(['text', 'timestamp', 'timestamp'], 'number', boundariesBetween), true),
  ),
  define(
    'date_sub, datesub',
    'DATE_SUB(unit, start, end)',
    'How many whole units lie between, as in an age.',
    inLocalTime(strict(['text', 'timestamp', 'timestamp'], 'number', wholeUnitsBetween), true),
  ),
  part('epoch', 'Seconds since 1970, with their fraction.'),
  define(
    'epoch_ms',
    'EPOCH_MS(t)',
    'Milliseconds since 1970 for a timestamp, and the timestamp for such a number.',
    unary('timestamp', 'number', millisOf),
    strict(['number'], 'timestamp', (millis) => sinceEpoch(millis, 1000)),
  ),
  define(
    'epoch_us',
    'EPOCH_US(t)',
    'Microseconds since 1970.',
    unary('timestamp', 'number', (at) => at),
  ),
  define(
    'to_timestamp',
    'TO_TIMESTAMP(seconds)',
    'The timestamp so many seconds after 1970. `TO_TIMESTAMP(text, template)` reads text as TO_CHAR writes it.',
    strict(['number'], 'timestamp', (seconds) => sinceEpoch(seconds, 1e6)),
    zoned(['text', 'text'], 'timestamp', readTemplate),
  ),
  define(
    'make_date',
    'MAKE_DATE(year, month, day)',
    'A date from its parts.',
    strict(['number', 'number', 'number'], 'date', makeDate),
  ),
  define(
    'make_timestamp',
    'MAKE_TIMESTAMP(year, month, day, hour, minute, second)',
    'A timestamp from its parts, or from one number of microseconds since 1970.',
    inLocalTime(strict(['number', 'number', 'number', 'number', 'number', 'number'], 'timestamp', makeTimestamp)),
    strict(['number'], 'timestamp', (micros) => sinceEpoch(micros, 1)),
  ),
  define(
    'strftime',
    'STRFTIME(t, format)',
    "Writes a timestamp in a format such as `'%Y-%m'`. The format may come first.",
    writing(percentFormat, 1),
    writing(percentFormat, 0),
  ),
  define(
    'strptime',
    'STRPTIME(text, format)',
    "Reads a timestamp in a format such as `'%d/%m/%Y'`. Other text is an error.",
    zoned(['text', 'text'], 'timestamp', reader(percentFormat)),
  ),
  define(
    'try_strptime',
    'TRY_STRPTIME(text, format)',
    'Like STRPTIME, but other text gives NULL.',
    zoned(
      ['text', 'text'],
      'timestamp',
      (zone, text, format) => readTimestamp(text, percentFormat(format), zone) ?? null,
    ),
  ),
  define(
    'to_char',
    'TO_CHAR(t, template)',
    "Writes a timestamp by a template such as `'YYYY-MM'`.",
    writing(templateFormat, 1),
  ),
  define(
    'to_date',
    'TO_DATE(text, template)',
    "Reads a date by a template such as `'DD/MM/YYYY'`.",
    strict(['text', 'text'], 'date', (text, template) => dayOf(readTemplate(undefined, text, template))),
  ),
  define(
    'timezone',
    'TIMEZONE(zone, t)',
    "What the clocks of a zone, such as `'Europe/Paris'`, showed at the instant `t`. Also `t AT TIME ZONE zone`.",
    zoned(['text', 'timestamp'], 'timestamp', (own, zone, at) => {
      const local = checkedTimestamp(toLocal(zone, checkedTimestamp(at)));
      return own ? fromLocal(own, local) : local;
    }),
  ),
];
