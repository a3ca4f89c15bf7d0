import { MICROS_PER_DAY } from './time';
import { roundHalfAway } from './types/numeric';

export type IntervalParts = [months: number, days: number, micros: number];

/** Each unit's spellings, the full one first. */
const UNITS: readonly (readonly [string, Readonly<IntervalParts>])[] = [
  ['millennium millennia millenniums mil mils', [12_000, 0, 0]],
  ['century centuries cent c', [1200, 0, 0]],
  ['decade decades dec decs', [120, 0, 0]],
  ['year years yr yrs y', [12, 0, 0]],
  ['quarter quarters qtr', [3, 0, 0]],
  ['month months mon mons', [1, 0, 0]],
  ['week weeks w', [0, 7, 0]],
  ['day days d', [0, 1, 0]],
  ['hour hours hr hrs h', [0, 0, 3_600_000_000]],
  ['minute minutes min mins m', [0, 0, 60_000_000]],
  ['second seconds sec secs s', [0, 0, 1_000_000]],
  ['millisecond milliseconds msec msecs ms', [0, 0, 1000]],
  ['microsecond microseconds usec usecs us', [0, 0, 1]],
];

export const UNIT_NAMES = UNITS.map(([spellings]) => spellings.split(' ')[0]);

function findUnit(name: string): number {
  return UNITS.findIndex(([spellings]) => spellings.split(' ').includes(name.toLowerCase()));
}

/** `hour` for `HRS`. */
export function unitName(name: string): string | undefined {
  return UNIT_NAMES[findUnit(name)];
}

export function intervalUnit(name: string): IntervalParts | undefined {
  const unit = UNITS[findUnit(name)];
  return unit && [...unit[1]];
}

const TERM =
  /\s*(?:([+-]?)(\d+):([0-5]?\d)(?::([0-5]?\d(?:\.\d+)?))?(?![\d.:])|([+-]?(?:\d+(?:\.\d*)?|\.\d+))\s*([a-z]+|$))/gy;

/** Reads `1 year 2 months`, `1.5h`, `3 days 04:05:06` or `2 weeks ago`. A bare number is seconds. */
export function parseInterval(text: string): IntervalParts | undefined {
  const phrase = text.trim().toLowerCase().replace(/^@/, '');
  const sign = phrase.endsWith(' ago') ? -1 : 1;
  const terms = sign < 0 ? phrase.slice(0, -4).trimEnd() : phrase;
  const total: IntervalParts = [0, 0, 0];
  let read = 0;
  for (const [term, clockSign, hours, minutes, seconds = 0, amount, name] of terms.matchAll(TERM)) {
    const unit = intervalUnit(name || 'second');
    if (!unit) return undefined;
    const count = amount ? +amount : (clockSign === '-' ? -1 : 1) * (+hours * 3600 + +minutes * 60 + +seconds);
    for (let i = 0; i < 3; i++) total[i] += sign * count * unit[i];
    read += term.length;
  }
  return read > 0 && read === terms.length ? inWholeUnits(...total) : undefined;
}

/** Carries fractions down, at 30 days to the month. */
export function inWholeUnits(months: number, days: number, micros: number): IntervalParts {
  const allDays = days + roundHalfAway((months - Math.trunc(months)) * 30e6) / 1e6;
  return [
    Math.trunc(months) + 0,
    Math.trunc(allDays) + 0,
    roundHalfAway(micros + (allDays - Math.trunc(allDays)) * MICROS_PER_DAY) + 0,
  ];
}
