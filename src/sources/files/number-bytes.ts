import { decodeText } from '../../data/utf8';

const ZERO = 48;
const MINUS = 45;
const PLUS = 43;
const POINT = 46;

/** Those that a double holds exactly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/**
 * Reads `-12.5e3` from bytes, rounded exactly as `Number()` rounds it. The form is JSON's, with `point` before the
 * fraction; any other gives NaN, leading zeros included.
 */
export function parseNumber(bytes: Uint8Array, start: number, end: number, point = POINT): number {
  const negative = bytes[start] === MINUS;
  const first = negative ? start + 1 : start;
  let at = first;
  let digits = 0;
  for (; at < end && (bytes[at] - ZERO) >>> 0 < 10; at++) digits = digits * 10 + (bytes[at] - ZERO);
  if (at === first || (bytes[first] === ZERO && at > first + 1)) return Number.NaN;
  let places = 0;
  if (at < end && bytes[at] === point) {
    const fraction = ++at;
    for (; at < end && (bytes[at] - ZERO) >>> 0 < 10; at++) digits = digits * 10 + (bytes[at] - ZERO);
    places = at - fraction;
    if (places === 0) return Number.NaN;
  }
  // One division of two exact doubles rounds correctly.
  const quick = at === end && digits < 2 ** 53 && places < POWERS_OF_TEN.length;
  const value = quick ? digits / POWERS_OF_TEN[places] : scaled(bytes, first, at, end, digits, places);
  return negative ? -value : value;
}

/** The rest of the cases: an exponent from `at` to `end`, or more digits than a double holds. */
function scaled(bytes: Uint8Array, first: number, at: number, end: number, digits: number, places: number): number {
  const power = (at === end ? 0 : exponentOf(bytes, at, end)) - places;
  if (Number.isNaN(power)) return power;
  if (Math.abs(power) < POWERS_OF_TEN.length) {
    if (digits < 2 ** 53) return power < 0 ? digits / POWERS_OF_TEN[-power] : digits * POWERS_OF_TEN[power];
    const value = power <= 0 && digits < 1e21 ? quotient(bytes, first, at, POWERS_OF_TEN[-power]) : Number.NaN;
    if (!Number.isNaN(value)) return value;
  }
  return Number(decodeText(bytes, first, end).replace(',', '.'));
}

function exponentOf(bytes: Uint8Array, start: number, end: number): number {
  const sign = bytes[start + 1];
  let at = sign === MINUS || sign === PLUS ? start + 2 : start + 1;
  if ((bytes[start] | 32) !== 101 || at >= end) return Number.NaN;
  let exponent = 0;
  for (; at < end && (bytes[at] - ZERO) >>> 0 < 10; at++) exponent = exponent * 10 + (bytes[at] - ZERO);
  return at < end ? Number.NaN : sign === MINUS ? -exponent : exponent;
}

/**
 * Divides an integer of 16 to 21 digits, as programs print doubles, in twice a double's precision. It gives NaN for
 * a result too near halfway between two doubles to be sure of.
 */
function quotient(bytes: Uint8Array, start: number, end: number, divisor: number): number {
  let [upper, lower, scale] = [0, 0, 1];
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0) continue;
    if (upper < 1e14) upper = upper * 10 + digit;
    else {
      lower = lower * 10 + digit;
      scale *= 10;
    }
  }
  const high = upper * scale;
  const low = productError(upper, scale) + lower;
  const estimate = high / divisor;
  const correction = (high - estimate * divisor - productError(estimate, divisor) + low) / divisor;
  const errorBound = estimate * 2 ** -75;
  const value = estimate + (correction + errorBound);
  return value === estimate + (correction - errorBound) ? value : Number.NaN;
}

/** Exactly what rounding `a * b` loses, by Dekker's splitting of each factor into halves. */
function productError(a: number, b: number): number {
  const aHigh = a * 134_217_729 - (a * 134_217_729 - a);
  const bHigh = b * 134_217_729 - (b * 134_217_729 - b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}
