export const MICROS_PER_DAY = 86_400_000_000;
const MILLIS_PER_DAY = 86_400_000;

export interface CivilDate {
  readonly year: number;
  /** 1 to 12. */
  readonly month: number;
  readonly day: number;
}

/** Days since 1970 in the Gregorian calendar. A month or day out of range carries over. */
export function daysOf(year: number, month: number, day: number): number {
  // Counting years from March puts the leap day last.
  const months = year * 12 + month - 3;
  const years = Math.floor(months / 12);
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  return years * 365 + leapDays + Math.floor((153 * (months - years * 12) + 2) / 5) + day - 719_469;
}

/** Like {@link daysOf}, but a day that the calendar does not have gives `undefined`. */
export function validDays(year: number, month: number, day: number): number | undefined {
  if (month < 1 || month > 12 || day < 1) return undefined;
  const days = daysOf(year, month, day);
  return day <= 28 || days < daysOf(year, month + 1, 1) ? days : undefined;
}

export function civilOf(days: number): CivilDate {
  let years = Math.floor((days + 719_468) / 365.2425);
  if (daysOf(years + 1, 3, 1) <= days) years++;
  else if (daysOf(years, 3, 1) > days) years--;
  const dayOfYear = days - daysOf(years, 3, 1);
  const months = Math.floor((5 * dayOfYear + 2) / 153);
  const day = dayOfYear - Math.floor((153 * months + 2) / 5) + 1;
  return months < 10 ? { year: years, month: months + 3, day } : { year: years + 1, month: months - 9, day };
}

/**
 * The timestamp `micros` into a day. A double holds every microsecond from 1685 to 2255. Beyond those years it
 * keeps milliseconds, cut rather than rounded, so that 9999-12-31 23:59:59.999999 stays in its year.
 */
export function timestampOf(days: number, micros: number): number {
  const exact = days * MICROS_PER_DAY + micros;
  return Number.isSafeInteger(exact) ? exact : (days * MILLIS_PER_DAY + Math.floor(micros / 1000)) * 1000;
}

/** The day that a timestamp falls in. */
export function dayOf(timestamp: number): number {
  return Math.floor(millisOf(timestamp) / MILLIS_PER_DAY);
}

/** Microseconds since a timestamp's midnight. */
export function timeOf(timestamp: number): number {
  const days = dayOf(timestamp);
  if (Number.isSafeInteger(timestamp)) return timestamp - days * MICROS_PER_DAY;
  return (millisOf(timestamp) - days * MILLIS_PER_DAY) * 1000;
}

export function millisOf(timestamp: number): number {
  return Number.isSafeInteger(timestamp) ? Math.floor(timestamp / 1000) : Math.round(timestamp / 1000);
}

const ISO =
  /^(\d{4})-(\d\d?)-(\d\d?)(?:[T ](\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:Z|UTC|([+-])(\d\d)(?::?(\d\d))?)?)?$/i;

/** Reads `2024-03-04`, with or without a time and an offset. With no offset, it is in UTC. */
export function parseTimestamp(text: string): number | undefined {
  const match = ISO.exec(text);
  if (!match) return undefined;
  const [, year, month, day, hour = 0, minute = 0, second = 0, fraction = '', sign, zoneHour = 0, zoneMinute = 0] =
    match;
  const days = validDays(+year, +month, +day);
  const seconds = +hour * 3600 + +minute * 60 + +second;
  if (days === undefined || seconds > 86_400 || +minute > 59 || +second > 59 || +zoneHour > 23) return undefined;
  const offset = (sign === '-' ? -60 : 60) * (+zoneHour * 60 + +zoneMinute);
  return timestampOf(days, (seconds - offset) * 1e6 + +fraction.slice(0, 6).padEnd(6, '0'));
}

export function formatDate(days: number): string {
  const { year, month, day } = civilOf(days);
  return `${year < 0 ? '-' : ''}${padded(Math.abs(year), 4)}-${padded(month, 2)}-${padded(day, 2)}`;
}

/** `2024-03-04 05:06:07`, and the fraction of a second if there is one. */
export function formatTimestamp(timestamp: number): string {
  return `${formatDate(dayOf(timestamp))} ${formatClock(timeOf(timestamp))}`;
}

/** `05:06:07`, and the fraction of a second if there is one. The hours may pass 24. */
export function formatClock(micros: number): string {
  const seconds = Math.floor(micros / 1e6);
  const clock = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map((part) => padded(Math.floor(part), 2));
  return clock.join(':') + `.${padded(micros % 1e6, 6)}`.replace(/\.?0+$/, '');
}

const CLOCK = /^(\d\d?)(?::([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)?)?\s?(?:([ap])\.?m\.?)?$/i;

/** Reads `13:08`, `13:08:07.5` or `1:08 PM` as microseconds since midnight. */
export function parseClock(text: string): number | undefined {
  const [whole, hour, minute, second = 0, fraction = '', half] = CLOCK.exec(text.trim()) ?? [];
  if (!whole || (half ? +hour < 1 || +hour > 12 : !minute)) return undefined;
  const hours = half ? (+hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : +hour;
  const micros = (hours * 3600 + +(minute ?? 0) * 60 + +second) * 1e6 + +fraction.slice(0, 6).padEnd(6, '0');
  return micros <= MICROS_PER_DAY ? micros : undefined;
}

export function padded(integer: number, digits: number): string {
  return String(integer).padStart(digits, '0');
}

/** The timestamp that is `ticks` after 1970, cut to a microsecond. */
export function timestampOfTicks(ticks: bigint, perSecond: number): number {
  const perDay = BigInt(perSecond * 86_400);
  const inDay = ((ticks % perDay) + perDay) % perDay;
  return timestampOf(Number((ticks - inDay) / perDay), Number((inDay * 1_000_000n) / BigInt(perSecond)));
}
