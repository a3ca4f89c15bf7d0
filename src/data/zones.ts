import { BykeyError, quoted } from './errors';
import { didYouMean } from './names';
import { dayOf, MICROS_PER_DAY, millisOf, parseTimestamp, timeOf, timestampOf } from './time';

const MAX_REMEMBERED_DAYS = 50_000;
/** As far from 1970 as `Intl` reaches. */
const MAX_MILLIS = 8.64e15;

/** The offsets of one day in UTC. `Intl` takes microseconds for each answer, so it is never asked about a row. */
interface Day {
  readonly before: number;
  /** The instant at which the clocks change, if they do. */
  readonly change: number;
  readonly after: number;
}

class Zone {
  private readonly format: Intl.DateTimeFormat;
  private readonly days = new Map<number, Day>();

  constructor(timeZone: string) {
    try {
      // A bare offset is refused: PostgreSQL and ISO 8601 give its sign opposite meanings.
      if (!/^[a-z]/i.test(timeZone)) throw new RangeError();
      this.format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
    } catch {
      const hint =
        didYouMean(timeZone, Intl.supportedValuesOf('timeZone')) || ' Use an IANA name, such as Europe/Paris.';
      throw new BykeyError('name', `${quoted(timeZone)} is not a time zone.${hint}`);
    }
  }

  offsetAt(timestamp: number): number {
    const number = Math.floor(timestamp / MICROS_PER_DAY);
    const day = this.days.get(number) ?? this.learn(number);
    return timestamp < day.change ? day.before : day.after;
  }

  private learn(number: number): Day {
    let [from, to] = [number * 86_400, (number + 1) * 86_400];
    const [before, after] = [this.ask(from), this.ask(to)];
    while (before !== after && to - from > 1) {
      const middle = Math.floor((from + to) / 2);
      if (this.ask(middle) === before) from = middle;
      else to = middle;
    }
    if (this.days.size === MAX_REMEMBERED_DAYS) this.days.clear();
    const day = { before, change: to * 1e6, after };
    this.days.set(number, day);
    return day;
  }

  private ask(second: number): number {
    const text = this.format.format(Math.max(-MAX_MILLIS, Math.min(millisOf(second * 1e6) || 0, MAX_MILLIS)));
    const [, sign, hours = 0, minutes = 0, seconds = 0] = /GMT([-+−])(\d+):(\d+)(?::(\d+))?/.exec(text) ?? [];
    return (sign === '+' ? 1e6 : -1e6) * (+hours * 3600 + +minutes * 60 + +seconds) + 0;
  }
}

const zones = new Map<string, Zone>();

function zoneNamed(name: string): Zone {
  let zone = zones.get(name);
  if (!zone) {
    if (zones.size === 1000) zones.clear();
    zone = new Zone(name);
    zones.set(name, zone);
  }
  return zone;
}

/** The zone that the option `timeZone` names, or nothing for UTC. It throws for a name that is no zone's. */
export function zoneOption(name: string | undefined): string | undefined {
  return name === undefined || /^(etc\/)?(utc|gmt)$/i.test(name) || !zoneNamed(name) ? undefined : name;
}

/** How far the zone's clocks are ahead of UTC at an instant, in microseconds. */
export function offsetAt(zone: string, timestamp: number): number {
  return zoneNamed(zone).offsetAt(timestamp);
}

function moved(timestamp: number, micros: number): number {
  return Number.isSafeInteger(timestamp)
    ? timestamp + micros
    : timestampOf(dayOf(timestamp), timeOf(timestamp) + micros);
}

/** What the zone's clocks showed at an instant, as a timestamp in UTC. */
export function toLocal(zone: string, timestamp: number): number {
  return moved(timestamp, offsetAt(zone, timestamp));
}

/**
 * The instant at which the zone's clocks showed `local`. As in JavaScript, a time that they skipped is moved forward,
 * and of two times the earlier is taken, unless the later has the offset of the instant `near`.
 */
export function fromLocal(zone: string, local: number, near?: number): number {
  if (Number.isNaN(local)) return local;
  const rules = zoneNamed(zone);
  const before = rules.offsetAt(local - MICROS_PER_DAY);
  const after = rules.offsetAt(local + MICROS_PER_DAY);
  if (before === after) return moved(local, -before);
  const fits = (offset: number): boolean => rules.offsetAt(local - offset) === offset;
  const isAfter = fits(after) && (!fits(before) || (near !== undefined && rules.offsetAt(near) === after));
  return moved(local, isAfter ? -after : -before);
}

/** Like `parseTimestamp`, but text with no offset is in `zone`. */
export function parseInZone(text: string, zone: string | undefined): number | undefined {
  const timestamp = parseTimestamp(text);
  return zone && timestamp !== undefined && !hasOffset(text) ? fromLocal(zone, timestamp) : timestamp;
}

/** In hours. CST, IST, BST and their like are left out, as each means several zones. */
const ABBREVIATIONS: Readonly<Record<string, number>> = {
  ...{ Z: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, CET: 1, CEST: 2, EET: 2, EEST: 3, MSK: 3, SAST: 2, WAT: 1, EAT: 3 },
  ...{ EST: -5, EDT: -4, MST: -7, MDT: -6, PST: -8, PDT: -7, AKST: -9, AKDT: -8, HST: -10, BRT: -3 },
  ...{ HKT: 8, SGT: 8, JST: 9, KST: 9, AWST: 8, ACST: 9.5, ACDT: 10.5, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 },
};

/** A pattern for what `%Z` reads. */
export const ZONE_NAME = '[a-z]+(?:/[\\w+-]+)*';

/** Like {@link fromLocal}, for an abbreviation or an IANA name in the data. It gives nothing for any other name. */
export function fromNamedZone(name: string, local: number): number | undefined {
  if (Object.hasOwn(ABBREVIATIONS, name.toUpperCase()))
    return moved(local, -3600e6 * ABBREVIATIONS[name.toUpperCase()]);
  try {
    return name.includes('/') ? fromLocal(name, local) : undefined;
  } catch {
    return undefined;
  }
}

/** The day of an instant. */
export function dayInZone(timestamp: number, zone: string | undefined): number {
  return dayOf(zone ? toLocal(zone, timestamp) : timestamp);
}

/** The instant at which a day begins. */
export function startOfDay(days: number, zone: string | undefined): number {
  return zone ? fromLocal(zone, timestampOf(days, 0)) : timestampOf(days, 0);
}

function hasOffset(iso: string): boolean {
  return /:.*[-+ZC]/i.test(iso);
}
