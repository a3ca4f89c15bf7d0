import { civilOf, dayOf, daysOf, MICROS_PER_DAY, timeOf } from '../../data/time';
import type { IntervalCell } from '../../data/types/interval';
import { intervalCell } from '../../data/types/interval';
import { modulo } from './calendar';
import { definer, strict } from './lift';
import { inLocalTime } from './local-time';

/** Subtracts field by field, as PostgreSQL does. Days are borrowed from the month of the earlier time. */
function age(end: number, start: number): IntervalCell {
  const sign = end < start ? -1 : 1;
  const [from, to] = end < start ? [end, start] : [start, end];
  const [early, late] = [from, to].map((at) => civilOf(dayOf(at)));
  const time = timeOf(to) - timeOf(from);
  const days = late.day - early.day - Number(time < 0);
  const months = 12 * (late.year - early.year) + late.month - early.month - Number(days < 0);
  const monthLength = daysOf(early.year, early.month + 1, 1) - daysOf(early.year, early.month, 1);
  const signed = (amount: number): number => sign * amount + 0;
  return intervalCell(
    signed(months),
    signed(days < 0 ? days + monthLength : days),
    signed(modulo(time, MICROS_PER_DAY)),
  );
}

export const AGE = definer('dates', { parsesDates: true })(
  'age',
  'AGE([end,] start)',
  'The interval between two times in years, months, days and time of day. Without `end`, up to the start of today.',
  inLocalTime(strict(['timestamp', 'timestamp'], 'interval', age)),
);
