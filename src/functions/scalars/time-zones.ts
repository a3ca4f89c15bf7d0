import { BykeyError, quoted } from '../../data/errors';
import { didYouMean } from '../../data/names';
import { dayOf, MICROS_PER_DAY, millisOf, timeOf, timestampOf } from '../../data/time';
import { checkedTimestamp } from './interval';
import { compiledOnce } from './memo';

const MAX_REMEMBERED_DAYS = 50_000;

function formatIn(timeZone: string): Intl.DateTimeFormat {
  try {
    // A bare offset is refused: PostgreSQL and ISO 8601 give its sign opposite meanings.
    if (/^[a-z]/i.test(timeZone)) return new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  } catch {}
  const hint = didYouMean(timeZone, Intl.supportedValuesOf('timeZone')) || ' Use an IANA name, such as Europe/Paris.';
  throw new BykeyError('name', `${quoted(timeZone)} is not a time zone.${hint}`);
}

/** Gives a zone's offset, in microseconds. `Intl` takes microseconds itself, so it is asked once for most days. */
const offsetsOf = compiledOnce((zone): ((timestamp: number) => number) => {
  const format = formatIn(zone);
  const ask = (timestamp: number): number => {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT([-+−])(\d+):(\d+)(?::(\d+))?/.exec(format.format(millisOf(timestamp))) ?? [];
    return (sign === '+' ? 1e6 : -1e6) * (+hours * 3600 + +minutes * 60 + +seconds);
  };
  // NaN for a day on which the clocks change.
  const byDay = new Map<number, number>();
  return (timestamp) => {
    const day = dayOf(timestamp);
    let offset = byDay.get(day);
    if (offset === undefined) {
      if (byDay.size === MAX_REMEMBERED_DAYS) byDay.clear();
      offset = ask(day * MICROS_PER_DAY);
      if (offset !== ask((day + 1) * MICROS_PER_DAY)) offset = NaN;
      byDay.set(day, offset);
    }
    return Number.isNaN(offset) ? ask(timestamp) : offset;
  };
});

/** What the zone's clocks showed at an instant. */
export function localTime(zone: string, timestamp: number): number {
  return checkedTimestamp(
    timestampOf(dayOf(timestamp), timeOf(timestamp) + offsetsOf(zone)(checkedTimestamp(timestamp))),
  );
}
