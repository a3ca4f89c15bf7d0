import { BykeyError } from '../../data/errors';
import { daysOf, timestampOf, validDays } from '../../data/time';
import { fromLocal, fromNamedZone, ZONE_NAME } from '../../data/zones';
import type { Field, Format, Slot } from './date-format';

type Parts = Partial<Record<Slot, number>> & { zoneName?: string };

/** Reads a timestamp, or gives `undefined` if the text is not in the format. White space matches any amount of it. */
export function readTimestamp(text: string, format: Format, zone?: string): number | undefined {
  const parts: Parts = {};
  let rest: string | undefined = text.trim();
  for (const field of format) {
    rest = typeof field === 'string' ? afterLiteral(rest, field) : afterField(rest, field, parts);
    if (rest === undefined) return undefined;
  }
  const timestamp = rest === '' ? assemble(parts) : undefined;
  if (parts.zoneName && parts.offset === undefined)
    return timestamp === undefined ? undefined : fromNamedZone(parts.zoneName, timestamp);
  return zone && timestamp !== undefined && parts.offset === undefined ? fromLocal(zone, timestamp) : timestamp;
}

function afterLiteral(text: string, literal: string): string | undefined {
  let rest = text;
  for (const c of literal) {
    if (c.trim() === '') rest = rest.trimStart();
    else if (rest.startsWith(c)) rest = rest.slice(c.length);
    else return undefined;
  }
  return rest;
}

function afterField(text: string, { slot, digits, names }: Field, parts: Parts): string | undefined {
  if (!slot) {
    const hint = 'Read the year, month and day, or the day of the year.';
    throw new BykeyError(
      'unsupported',
      `Reading a date by the number of its week, weekday or quarter is not supported. ${hint}`,
    );
  }
  if (slot === 'offset') {
    const [zone, sign, hours = 0, minutes = 0] = /^(?:Z|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)/.exec(text) ?? [];
    parts.offset = (sign === '-' ? -60 : 60) * (+hours * 60 + +minutes);
    return zone && text.slice(zone.length);
  }
  if (slot === 'zone') {
    parts.zoneName = new RegExp(`^${ZONE_NAME}`, 'i').exec(text)?.[0];
    return parts.zoneName && text.slice(parts.zoneName.length);
  }
  if (names) {
    const start = text.slice(0, 9).toLowerCase();
    const found = names.findIndex((name) => name.trim() !== '' && start.startsWith(name.trim().toLowerCase()));
    parts[slot] = found;
    return found < 0 ? undefined : text.slice(names[found].trim().length);
  }
  let length = 0;
  while (length < digits && text[length] >= '0' && text[length] <= '9') length++;
  const read = text.slice(0, length);
  parts[slot] = Number(slot === 'fraction' ? read.slice(0, 6).padEnd(6, '0') : read);
  return length === 0 ? undefined : text.slice(length);
}

function assemble(parts: Parts): number | undefined {
  const {
    shortYear,
    month = 1,
    day = 1,
    dayOfYear,
    hour12,
    half,
    minute = 0,
    second = 0,
    fraction = 0,
    offset = 0,
  } = parts;
  const year = parts.year ?? (shortYear === undefined ? 1900 : shortYear + (shortYear < 69 ? 2000 : 1900));
  let days = validDays(year, month, day);
  if (dayOfYear !== undefined) {
    days = daysOf(year, 1, dayOfYear);
    if (dayOfYear === 0 || days >= daysOf(year + 1, 1, 1)) return undefined;
  }
  const written = hour12 ?? parts.hour ?? 0;
  const twelveHours = hour12 !== undefined || half !== undefined;
  if (days === undefined || hour12 === 0 || written > (twelveHours ? 12 : 23) || minute > 59 || second > 59)
    return undefined;
  const hour = half === undefined ? written : (written % 12) + 12 * half;
  return timestampOf(days, (hour * 3600 + minute * 60 + second - offset) * 1e6 + fraction);
}
