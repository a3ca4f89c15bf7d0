import { BykeyError } from '../../data/errors';
import { inWholeUnits } from '../../data/intervals';
import { civilOf, dayOf, daysOf, MICROS_PER_DAY, timeOf, timestampOf } from '../../data/time';

/** As far from 1970 as a JavaScript `Date` reaches, less the last day. */
const MAX_DAYS = 99_999_999;

/** Months are added first, and a day that the new month lacks becomes its last. */
export function addInterval(timestamp: number, months: number, days: number, micros: number): number {
  if (!Number.isInteger(months) || !Number.isInteger(days) || !Number.isInteger(micros)) {
    checkedDate(months + days + micros / MICROS_PER_DAY);
    return addInterval(timestamp, ...inWholeUnits(months, days, micros));
  }
  let start = dayOf(timestamp);
  if (months !== 0) {
    const { year, month, day } = civilOf(start);
    start = Math.min(daysOf(year, month + months, day), daysOf(year, month + months + 1, 0));
  }
  return checkedTimestamp(timestampOf(start + days, timeOf(timestamp) + micros));
}

export function checkedDate(days: number): number {
  if (Math.abs(days) <= MAX_DAYS) return days;
  throw new BykeyError('input', 'The date is out of range: it must be within 270,000 years of 1970. Check the units.');
}

export function checkedTimestamp(timestamp: number): number {
  checkedDate(dayOf(timestamp));
  return timestamp;
}
