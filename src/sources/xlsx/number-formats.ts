import { formatClock, formatDate, padded } from '../../data/time';

/** What a number format makes of a number. A number here is a count of digits, as in the format `00000` for postcodes. */
export type Display = 'plain' | 'date' | 'timestamp' | 'time' | 'elapsed' | number;

/** The formats that a workbook need not list, by ranges of their ids. */
const BUILT_IN: readonly (readonly [first: number, last: number, Display])[] = [
  [14, 17, 'date'],
  [18, 21, 'time'],
  [22, 22, 'timestamp'],
  [32, 33, 'time'],
  [27, 36, 'date'],
  [46, 46, 'elapsed'],
  [45, 47, 'time'],
  [50, 58, 'date'],
];

export function displayOf(id: number, code: string | undefined): Display {
  if (code === undefined) return BUILT_IN.find(([first, last]) => id >= first && id <= last)?.[2] ?? 'plain';
  if (/^00+$/.test(code)) return code.length;
  const unquoted = code.replace(/"[^"]*"|[\\_*]./g, '');
  if (/\[(h+|m+|s+)\]/i.test(unquoted)) return 'elapsed';
  const bare = unquoted.replace(/\[[^\]]*\]/g, '').split(';')[0];
  const hasTime = /[hs]/i.test(bare);
  if (/[dy]|mmm/i.test(bare)) return hasTime ? 'timestamp' : 'date';
  return hasTime ? 'time' : /m/i.test(bare) ? 'date' : 'plain';
}

const MILLIS_PER_DAY = 86_400_000;
/** The day numbers of 1970-01-01, and of the first day after the year 9999. */
const [EPOCH_1900, EPOCH_1904, END] = [25_569, 24_107, 2_958_466];
/** The 1900 system counts a 29th of February that never was. */
const FALSE_LEAP_DAY = 60;

/** A stored number as CSV would spell it, with all its digits. */
export function numberText(stored: string, display: Display, from1904: boolean, decimalMark: string): string {
  const number = Number(stored);
  if (typeof display === 'number' && Number.isInteger(number) && number >= 0) return padded(number, display);
  if (display === 'plain' || typeof display === 'number' || !(number >= 0 && number < END)) {
    return Number.isNaN(number) || /^-?[1-9]\d*$/.test(stored) ? stored : String(number).replace('.', decimalMark);
  }
  // A day number keeps the time to about a microsecond, and a spreadsheet shows milliseconds at most.
  const millis = Math.round(number * MILLIS_PER_DAY);
  if (display === 'elapsed' || (display !== 'date' && millis < MILLIS_PER_DAY && (display === 'time' || !from1904))) {
    return formatClock(millis * 1000);
  }
  const serial = Math.floor(millis / MILLIS_PER_DAY);
  if (!from1904 && serial === FALSE_LEAP_DAY) return '1900-02-29';
  const date = formatDate(serial - (from1904 ? EPOCH_1904 : EPOCH_1900 - Number(serial < FALSE_LEAP_DAY)));
  const time = millis % MILLIS_PER_DAY;
  return display === 'date' && time === 0 ? date : `${date} ${formatClock(time * 1000)}`;
}
