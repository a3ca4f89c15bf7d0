import { intervalUnit, unitName } from '../../data/intervals';
import { daysOf, MICROS_PER_DAY } from '../../data/time';
import { type Form, type Forms, integer, provided, type Site, type Term } from './form';
import { SAFE, string } from './sql';

const micros = (t: Term | string): string => `unix_micros(${t})`;
const sinceMinute = (t: Term): string => `pmod(${micros(t)}, 60000000)`;
const floored = (x: string, step: number): string => `((${x} - pmod(${x}, ${step}L)) div ${step}L)`;
const months = (t: Term): string => `(year(${t}) * 12 + month(${t}) - 1)`;
const isoYear = (t: Term): string => `extract(YEAROFWEEK FROM ${t})`;

/** By the name of the function that gives the part. */
const PARTS: Readonly<Record<string, (t: Term) => string>> = {
  millennium: (t) => `ceil(year(${t}) / 1000)`,
  century: (t) => `ceil(year(${t}) / 100)`,
  decade: (t) => `floor(year(${t}) / 10)`,
  year: (t) => `year(${t})`,
  isoyear: isoYear,
  quarter: (t) => `quarter(${t})`,
  month: (t) => `month(${t})`,
  week: (t) => `weekofyear(${t})`,
  yearweek: (t) => `${isoYear(t)} * 100 + weekofyear(${t})`,
  day: (t) => `day(${t})`,
  dayofyear: (t) => `dayofyear(${t})`,
  dayofweek: (t) => `dayofweek(${t}) - 1`,
  isodow: (t) => `weekday(${t}) + 1`,
  hour: (t) => `hour(${t})`,
  minute: (t) => `minute(${t})`,
  second: (t) => `second(${t})`,
  millisecond: (t) => `${sinceMinute(t)} div 1000`,
  microsecond: sinceMinute,
  epoch: (t) => `${micros(t)} / 1e6D`,
};

/** DATE_PART has names of its own, and keeps fractions. */
const DATE_PARTS: ReadonlyMap<string, (t: Term) => string> = new Map([
  ...Object.entries(PARTS),
  ['dow', PARTS.dayofweek],
  ['doy', PARTS.dayofyear],
  ['second', (t) => `${sinceMinute(t)} / 1e6D`],
  ['millisecond', (t) => `${sinceMinute(t)} / 1e3D`],
]);

const TRUNCATIONS = 'year quarter month week day hour minute second millisecond microsecond'.split(' ');
const CLOCK_FIELDS: Readonly<Record<string, string>> = { m: 'MM', d: 'dd', H: 'HH', M: 'mm', S: 'ss', B: 'MMMM' };
const FIRST_MONDAY = daysOf(2000, 1, 3) * MICROS_PER_DAY;

const textIn = ({ constant }: Term): string => (typeof constant === 'string' ? constant : '');

function long(x: Term, scale: number, site: Site): string {
  const scaled = `${x} * ${scale}D`;
  return provided(`${x} = rint(${x}) AND abs(${scaled}) < ${SAFE}`, `bigint(${scaled})`, site);
}

/** A date and a number of days, or a timestamp and the three numbers of an interval, whichever comes first. */
export function shifted(args: readonly Term[], sign: '+' | '-', site: Site): string {
  const [t, ...amounts] = args[0].type.kind === 'number' ? [args[args.length - 1], ...args.slice(0, -1)] : args;
  if (t.type.kind === 'date') return `date_add(${t}, ${sign}${integer(amounts[0], site)})`;
  const start = amounts[0].constant === 0 ? t : `timestampadd(MONTH, ${sign}${integer(amounts[0], site)}, ${t})`;
  const rest = `${integer(amounts[1], site)} * ${MICROS_PER_DAY}L + ${long(amounts[2], 1, site)}`;
  return `timestamp_micros(${micros(start)} ${sign} (${rest}))`;
}

const dateDiff: Form = ([unit, start, end]) => {
  const [inMonths, inDays, inMicros] = intervalUnit(textIn(unit)) ?? [0, 0, 0];
  if (inDays > 0) return `double(datediff(${end}, ${start}) div ${inDays})`;
  const count = (t: Term): string => (inMonths > 0 ? floored(months(t), inMonths) : floored(micros(t), inMicros));
  return inMonths + inMicros > 0 ? `double(${count(end)} - ${count(start)})` : undefined;
};

const timeBucket: Form = ([inMonths, inDays, inMicros, t, origin]) => {
  const width = Number(inDays.constant ?? Number.NaN) * MICROS_PER_DAY + Number(inMicros.constant ?? Number.NaN);
  if (inMonths.constant !== 0 || !Number.isSafeInteger(width) || width <= 0) return undefined;
  const at = micros(`timestamp(${t})`);
  const start = `timestamp_micros(${at} - pmod(${at} - ${origin ? micros(origin) : `${FIRST_MONDAY}L`}, ${width}L))`;
  return t.type.kind === 'date' ? `date(${start})` : start;
};

const strftime: Form = (args, site) => {
  const [t, format] = args[0].type.kind === 'text' ? args.toReversed() : args;
  const parts = Array.from(textIn(format).matchAll(/%(.?)|[^%]+/gs), ([token, letter]) => {
    if (letter === undefined) return string(token);
    return letter === 'Y'
      ? `date_format(${t}, 'yyyy')`
      : CLOCK_FIELDS[letter] && `date_format(${t}, '${CLOCK_FIELDS[letter]}')`;
  });
  if (!textIn(format).includes('%') || parts.includes(undefined as never)) return undefined;
  return inCommonEra(t, `concat(${parts.join(', ')})`, site);
};

/** Spark writes other years in its own way. */
export function inCommonEra(t: Term, result: string, site: Site): string {
  return provided(`year(${t}) >= 1 AND year(${t}) <= 9999`, result, site);
}

export const TIME_FORMS: Forms = {
  ...Object.fromEntries(
    Object.entries(PARTS).map(([name, part]): [string, Form] => [name, ([t]) => `double(${part(t)})`]),
  ),
  date_part: ([name, t]) => {
    const part = DATE_PARTS.get(unitName(textIn(name)) ?? textIn(name).toLowerCase());
    return part && `double(${part(t)})`;
  },
  date_trunc: ([name, t]) => {
    const unit = TRUNCATIONS.find((known) => known === unitName(textIn(name)));
    return unit && `date_trunc('${unit}', ${t})`;
  },
  time_bucket: timeBucket,
  monthname: ([t]) => `date_format(${t}, 'MMMM')`,
  dayname: ([t]) => `date_format(${t}, 'EEEE')`,
  date: ([t]) => `date(${t})`,
  last_day: ([t]) => `last_day(${t})`,
  date_add: (args, site) => shifted(args, '+', site),
  date_diff: dateDiff,
  epoch_ms: ([x], site) =>
    x.type.kind === 'number' ? `timestamp_micros(${long(x, 1000, site)})` : `double(unix_millis(${x}))`,
  epoch_us: ([t]) => `double(${micros(t)})`,
  to_timestamp: ([x], site) => (x.type.kind === 'number' ? `timestamp_micros(${long(x, 1e6, site)})` : undefined),
  strftime,
  timezone: ([zone, t]) => {
    const known = zone.constant === 'UTC' || Intl.supportedValuesOf('timeZone').includes(textIn(zone));
    return known ? `from_utc_timestamp(${t}, ${zone})` : undefined;
  },
};
