import { timestampOf, validDays } from '../../data/time';
import { fromLocal, startOfDay } from '../../data/zones';

const [SPACE, PLUS, DASH, POINT, ZERO, COLON, A, M, P, T, Z] = Array.from(' +-.0:AMPTZ', (character) =>
  character.charCodeAt(0),
);

/** The length of `2024-03-04`. */
export const ISO_DATE_BYTES = 10;

/**
 * Reads `2024-03-04` or `2024-03-04T05:06:07`, the latter with or without a fraction and `Z` or `+01:00`, as a
 * timestamp; with no offset, it is in `zone`. Anything else gives NaN, including the rarer forms that `parseTimestamp` takes.
 */
export function parseIsoBytes(bytes: Uint8Array, start: number, end: number, zone?: string): number {
  if (end - start < ISO_DATE_BYTES || bytes[start + 4] !== DASH || bytes[start + 7] !== DASH) return Number.NaN;
  const year = pair(bytes, start) * 100 + pair(bytes, start + 2);
  const days = validDays(year, pair(bytes, start + 5), pair(bytes, start + 8)) ?? Number.NaN;
  if (end - start === ISO_DATE_BYTES) return startOfDay(days, zone);
  const between = bytes[start + ISO_DATE_BYTES];
  if (end - start < 19 || (between !== T && between !== SPACE) || bytes[start + 16] !== COLON) return Number.NaN;
  const second = pair(bytes, start + 17);
  let micros = (minutes(bytes, start + 11) * 60 + (second < 60 ? second : Number.NaN)) * 1e6;
  let at = start + 19;
  if (at < end && bytes[at] === POINT) {
    at++;
    for (let unit = 1e5; at < end && (bytes[at] - ZERO) >>> 0 < 10; at++, unit = Math.floor(unit / 10)) {
      micros += (bytes[at] - ZERO) * unit;
    }
    if (at === start + 20) return Number.NaN;
  }
  if (at === end && zone) return fromLocal(zone, timestampOf(days, micros));
  if (at === end || (at + 1 === end && bytes[at] === Z)) return timestampOf(days, micros);
  if (at + 6 !== end || (bytes[at] !== PLUS && bytes[at] !== DASH)) return Number.NaN;
  return timestampOf(days, micros + minutes(bytes, at + 1) * (bytes[at] === PLUS ? -60e6 : 60e6));
}

/** Reads `05:06`. */
function minutes(bytes: Uint8Array, at: number): number {
  const hour = pair(bytes, at);
  const minute = pair(bytes, at + 3);
  return bytes[at + 2] === COLON && hour < 24 && minute < 60 ? hour * 60 + minute : Number.NaN;
}

function pair(bytes: Uint8Array, at: number): number {
  const tens = bytes[at] - ZERO;
  const ones = bytes[at + 1] - ZERO;
  return tens >>> 0 < 10 && ones >>> 0 < 10 ? tens * 10 + ones : Number.NaN;
}

/** Reads `5:06`, `05:06:07` or either with ` PM`, as microseconds since midnight. Anything else gives NaN. */
export function parseClockBytes(bytes: Uint8Array, start: number, end: number): number {
  const half = bytes[end - 1] === M && bytes[end - 3] === SPACE ? bytes[end - 2] : undefined;
  const colon = bytes[start + 1] === COLON ? start + 1 : start + 2;
  const length = end - colon - (half ? 3 : 0);
  if (bytes[colon] !== COLON || (length !== 3 && (length !== 6 || bytes[colon + 3] !== COLON))) return Number.NaN;
  let hour = colon === start + 2 ? pair(bytes, start) : bytes[start] - ZERO;
  if (!(hour >= 0 && hour < (colon === start + 2 ? 24 : 10))) return Number.NaN;
  if (half) hour = hour <= 12 && (half === A || half === P) ? (hour % 12) + (half === P ? 12 : 0) : Number.NaN;
  const minute = pair(bytes, colon + 1);
  const second = length === 6 ? pair(bytes, colon + 4) : 0;
  return minute < 60 && second < 60 ? ((hour * 60 + minute) * 60 + second) * 1e6 : Number.NaN;
}
