import { BykeyError, quoted } from '../../data/errors';
import { dayOf, daysOf, MICROS_PER_DAY, millisOf, timestampOf, validDays } from '../../data/time';
import { DATE, TIMESTAMP } from '../../data/types/type';
import type { ScalarFunction, ScalarSignature } from '../definition';
import { ADD_TO_DATE } from './arithmetic';
import { DAY_NAMES, MONTH_NAMES, monthOf, weekday, yearOf } from './calendar';
import { castKernel } from './cast';
import { type Format, percentFormat, templateFormat, writerOf } from './date-format';
import { readTimestamp } from './date-reading';
import { applyAt, boundariesBetween, bucketing, partNamed, truncationTo, wholeUnitsBetween } from './date-units';
import { checkedDate, checkedTimestamp } from './interval';
import { definer, strict, unary } from './lift';
import { compiledOnce } from './memo';
import { roundHalfAway } from './rounding';
import { chosenBy, chosenKernel, ofTime } from './time-kernels';
import { localTime } from './time-zones';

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
  return define(names, `${name.toUpperCase()}(t)`, help, signature);
}

function reader(formatOf: (format: string) => Format): (text: string, format: string) => number {
  return (text, format) => {
    const timestamp = readTimestamp(text, formatOf(format));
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
  const valid = [hour, minute].every(Number.isInteger) && Math.min(hour, minute, second) >= 0;
  if (!valid || hour > 23 || minute > 59 || second > 60) {
    throw new BykeyError('input', `There is no time with hour ${hour}, minute ${minute} and second ${second}.`);
  }
  return checkedTimestamp(
    timestampOf(makeDate(year, month, day), (hour * 60 + minute) * 60e6 + Math.round(second * 1e6)),
  );
}

const BUCKETS = [[], ['timestamp'] as const].map(
  (origin): ScalarSignature => ({
    args: ['interval', 'timestamp', ...origin],
    returns: 'timestamp',
    kernel: (site) =>
      chosenKernel(site, 3, (months: number, days: number, micros: number, first?: number) =>
        bucketing([months, days, micros], first),
      ),
  }),
);

const percentWriter = compiledOnce((format) => writerOf(percentFormat(format)));
const templateWriter = compiledOnce((format) => writerOf(templateFormat(format)));
const readTemplate = reader(templateFormat);

export const DATE_FUNCTIONS: readonly ScalarFunction[] = [
  define(
    'date_trunc, datetrunc',
    'DATE_TRUNC(unit, t)',
    "The timestamp at which the unit, such as `'month'`, starts. Weeks start on Monday.",
    chosenBy(truncationTo, 0, 'timestamp'),
  ),
  define(
    'time_bucket, date_bin',
    'TIME_BUCKET(interval, t [, origin])',
    'The start of the bucket of that width. Buckets count from Monday 2000-01-03, or for months from 2000-01-01.',
    BUCKETS,
    strict(['interval', 'date'], 'date', (months, days, micros, date) =>
      dayOf(applyAt(bucketing([months, days, micros]), date * MICROS_PER_DAY)),
    ),
  ),
  define(
    'date_part, datepart',
    'DATE_PART(part, t)',
    "A part, such as `'year'`, as a number. Seconds keep their fraction. Also `EXTRACT(part FROM t)`.",
    chosenBy(partNamed, 0, 'number'),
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
    ofTime('text', { ofDay: (days) => MONTH_NAMES[monthOf(days) - 1] }),
  ),
  define(
    'dayname',
    'DAYNAME(t)',
    "The weekday's name in English.",
    ofTime('text', { ofDay: (days) => DAY_NAMES[weekday(days)] }),
  ),
  define('date', 'DATE(t)', 'The date of a timestamp, or of ISO text.', {
    args: ['timestamp'],
    returns: 'date',
    kernel: () => castKernel(TIMESTAMP, DATE, { mode: 'strict' }),
  }),
  define(
    'last_day',
    'LAST_DAY(t)',
    'The last date of the month.',
    ofTime('date', { ofDay: (days) => daysOf(yearOf(days), monthOf(days) + 1, 0) }),
  ),
  define('date_add', 'DATE_ADD(t, interval)', 'The same as `t + interval`, or `date + days`.', ADD_TO_DATE),
  define(
    'date_diff, datediff',
    'DATE_DIFF(unit, start, end)',
    'How many boundaries of the unit lie between: December 31 to January 1 is one year. Weeks are runs of seven days.',
    strict(['text', 'timestamp', 'timestamp'], 'number', boundariesBetween),
  ),
  define(
    'date_sub, datesub',
    'DATE_SUB(unit, start, end)',
    'How many whole units lie between, as in an age.',
    strict(['text', 'timestamp', 'timestamp'], 'number', wholeUnitsBetween),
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
    strict(['text', 'text'], 'timestamp', readTemplate),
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
    strict(['number', 'number', 'number', 'number', 'number', 'number'], 'timestamp', makeTimestamp),
    strict(['number'], 'timestamp', (micros) => sinceEpoch(micros, 1)),
  ),
  define(
    'strftime',
    'STRFTIME(t, format)',
    "Writes a timestamp in a format such as `'%Y-%m'`. The format may come first.",
    chosenBy(percentWriter, 1, 'text'),
    chosenBy(percentWriter, 0, 'text'),
  ),
  define(
    'strptime',
    'STRPTIME(text, format)',
    "Reads a timestamp in a format such as `'%d/%m/%Y'`. Other text is an error.",
    strict(['text', 'text'], 'timestamp', reader(percentFormat)),
  ),
  define(
    'try_strptime',
    'TRY_STRPTIME(text, format)',
    'Like STRPTIME, but other text gives NULL.',
    strict(['text', 'text'], 'timestamp', (text, format) => readTimestamp(text, percentFormat(format)) ?? null),
  ),
  define(
    'to_char',
    'TO_CHAR(t, template)',
    "Writes a timestamp by a template such as `'YYYY-MM'`.",
    chosenBy(templateWriter, 1, 'text'),
  ),
  define(
    'to_date',
    'TO_DATE(text, template)',
    "Reads a date by a template such as `'DD/MM/YYYY'`.",
    strict(['text', 'text'], 'date', (text, template) => dayOf(readTemplate(text, template))),
  ),
  define(
    'timezone',
    'TIMEZONE(zone, t)',
    "What the clocks of a zone, such as `'Europe/Paris'`, showed at the UTC time `t`. Also `t AT TIME ZONE zone`.",
    strict(['text', 'timestamp'], 'timestamp', localTime),
  ),
];
