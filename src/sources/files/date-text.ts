import { BykeyError, quoted } from '../../data/errors';
import { timestampOf } from '../../data/time';
import { fromLocal, fromNamedZone, parseInZone, ZONE_NAME } from '../../data/zones';

export type DateOrder = 'day first' | 'month first';

interface DateCell {
  readonly timestamp: number;
  readonly hasTime: boolean;
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');

const FIELDS: Readonly<Record<string, string>> = {
  Y: '(?<year>\\d{4})',
  y: '(?<year>\\d\\d)',
  m: '(?<month>\\d\\d?)',
  b: '(?<month>[a-z]{3,9})\\.?',
  B: '(?<month>[a-z]{3,9})',
  d: '(?<day>\\d\\d?)',
  H: '(?<hour>\\d\\d?)',
  I: '(?<hour>\\d\\d?)',
  M: '(?<minute>\\d\\d)',
  S: '(?<second>\\d\\d)',
  f: '(?<fraction>\\d+)',
  p: '(?<half>[ap]m)',
  z: '(?<zone>Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d)?)',
  Z: `(?<zoneName>${ZONE_NAME})`,
  a: '[a-z]{3}',
  A: '[a-z]+',
  '%': '%',
};

const ANY_TIME = '(?:(?:T|:|,? +)%H:%M(?::%S(?:[.,]%f)?)?(?: ?%p)?(?: ?%z)?)?';
const WEEKDAY = '(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?';
const PLAIN_FORMS = [
  '%Y[-/.]%m[-/.]%d',
  '%Y[.年년] ?%m[.月월] ?%d[.日일]',
  `${WEEKDAY}%d[- /]%b[- /]%Y`,
  `${WEEKDAY}%b %d,? %Y`,
];
const ORDERED_FORMS = { 'day first': '%d[-/.]%m[-/.]%Y', 'month first': '%m[-/.]%d[-/.]%Y' };

const patterns = new Map<string, RegExp[]>();

/** Reads a date, with or without a time. A form such as 01/02/2024 needs `order`, or a `format` that fits it. */
export function readDate(
  text: string,
  order: DateOrder | undefined,
  format?: string,
  zone?: string,
): DateCell | undefined {
  if (format === EXCEL) return dayNumber(text, zone) ?? readDate(text, order, undefined, zone);
  for (const pattern of patternsOf(order, format)) {
    const fields = pattern.exec(text)?.groups;
    if (fields) return dateOf(fields, zone);
  }
  return undefined;
}

/** The `dateFormat` for a spreadsheet's day numbers. */
export const EXCEL = 'excel';
const EXCEL_1970 = 25_569;
/** Spreadsheets count a February 29 of 1900, which there was not. */
const PHANTOM_DAY = 60;

function dayNumber(text: string, zone: string | undefined): DateCell | undefined {
  const count = /^\d{1,7}([.,]\d+)?$/.test(text) ? Number(text.replace(',', '.')) : PHANTOM_DAY;
  if (Math.floor(count) === PHANTOM_DAY) return undefined;
  const local = timestampOf(
    Math.floor(count) + Number(count < PHANTOM_DAY) - EXCEL_1970,
    Math.round((count % 1) * 86_400_000) * 1000,
  );
  return { timestamp: zone ? fromLocal(zone, local) : local, hasTime: count % 1 > 0 };
}

/** Throws if the `dateFormat` option cannot be used. */
export function checkDateFormat(format: string): void {
  if (format === EXCEL) return;
  const fields = [...format.matchAll(/%-?(.?)/g)].map(([, letter]) => FIELDS[letter]);
  const groups = fields.flatMap((field) => /<(\w+)>/.exec(field ?? '')?.[1] ?? []);
  if (fields.every(Boolean) && groups.includes('year') && new Set(groups).size === groups.length) return;
  const known = Object.keys(FIELDS).map((letter) => `%${letter}`);
  const hint = `Write it as in "%d/%m/%Y", with a year, from ${known.join(' ')}.`;
  throw new BykeyError('input', `The file option dateFormat cannot be ${quoted(format)}. ${hint}`);
}

function patternsOf(order: DateOrder | undefined, format: string | undefined): RegExp[] {
  const key = format ?? order ?? '';
  let list = patterns.get(key);
  if (!list) {
    const forms = PLAIN_FORMS.map((form) => form + ANY_TIME);
    if (format)
      forms.unshift(format.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&') + (/%-?[HIMSfpzZ]/.test(format) ? '' : ANY_TIME));
    else if (order) forms.push(ORDERED_FORMS[order] + ANY_TIME);
    list = forms.map((form) => new RegExp(`^${form.replace(/%-?(.)/g, (_, letter: string) => FIELDS[letter])}$`, 'i'));
    if (patterns.size > 100) patterns.clear();
    patterns.set(key, list);
  }
  return list;
}

function dateOf(fields: Partial<Record<string, string>>, timeZone: string | undefined): DateCell | undefined {
  const {
    year = '',
    month = '1',
    day = '1',
    hour,
    minute = '00',
    second = '00',
    fraction = '0',
    half,
    zone = '',
  } = fields;
  // As in POSIX, a year of two digits lies from 1969 to 2068.
  const fullYear = year.length === 4 ? year : `${Number(year) < 69 ? 20 : 19}${year}`;
  const monthNumber = Number(month) || MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1;
  if (half && Number(hour) > 12) return undefined;
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : (hour ?? 0);
  const time = `${hours}:${minute}:${second}.${fraction}${zone.replace(/gmt/i, 'Z')}`;
  const { zoneName } = fields;
  const read = parseInZone(`${fullYear}-${monthNumber}-${day} ${time}`, zoneName ? undefined : timeZone);
  const timestamp = zoneName && !zone && read !== undefined ? fromNamedZone(zoneName, read) : read;
  return timestamp === undefined ? undefined : { timestamp, hasTime: hour !== undefined };
}

/** The patterns that would read a date which is not read without one, such as `8/15/31`, as a message lists them. */
export function dateFormatsOf(text: string): string | undefined {
  const mark = /[-/. ]/.exec(text)?.[0];
  const forms = ['m d y', 'd m y', 'd b y', 'b Y', 'm Y', 'Y m', 'b y'].map((form) =>
    form.replace(/\w/g, '%$&').replaceAll(' ', mark ?? ' '),
  );
  if (!mark || !/\d\d/.test(text) || readDate(text, 'day first') || readDate(text, 'month first')) return undefined;
  const fitting = forms.filter((form) => !/^%.\.%.$/.test(form) && readDate(text, undefined, form));
  return fitting.length > 0 ? fitting.map(quoted).join(' or ') : undefined;
}
