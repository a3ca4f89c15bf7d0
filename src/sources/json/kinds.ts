import type { Type } from '../../data/types/type';
import { BIGINT, BOOLEAN, DATE, JSON_TYPE, NULL_TYPE, NUMBER, TEXT, TIMESTAMP } from '../../data/types/type';
import { decodeText } from '../../data/utf8';
import { readDate } from '../files/date-text';
import { parseNumber } from '../files/number-bytes';
import { ISO_DATE_BYTES, parseIsoBytes } from '../files/time-bytes';
import { stringBetween } from './parse';
import { Byte, Token } from './scanner';

/** What a value says of its column's type, as a bit, so that a set of kinds is a number. */
// biome-ignore lint/suspicious/noConstEnum: the bundler inlines its members.
export const enum Kind {
  null = 1,
  boolean = 2,
  integer = 4,
  /** An integer past 2^53. */
  big = 8,
  float = 16,
  date = 32,
  timestamp = 64,
  /** A number in quotes. It is text, but a poor example of why a column is. */
  numeral = 128,
  text = 256,
  nested = 512,
}

const MAX_DATE_BYTES = 256;

/** From narrow to wide, each with the kinds that it holds. */
const TYPES: readonly (readonly [Type, number])[] = [
  [NULL_TYPE, 0],
  [BOOLEAN, Kind.boolean],
  [NUMBER, Kind.integer | Kind.float],
  [BIGINT, Kind.integer | Kind.big],
  [NUMBER, Kind.integer | Kind.big | Kind.float],
  [DATE, Kind.date],
  [TIMESTAMP, Kind.date | Kind.timestamp],
  [JSON_TYPE, Kind.nested],
];

/** The type of a column that has these kinds, and all the kinds that it could have without a change. */
export function typeOfKinds(kinds: number): { type: Type; holds: number } {
  const [type, holds] = TYPES.find(([, held]) => (kinds & ~(held | Kind.null)) === 0) ?? [TEXT, -1];
  return { type, holds: holds | Kind.null };
}

/** A value that has been scanned, from `start` to `end`. */
export function kindOfValue(bytes: Uint8Array, start: number, end: number, token: Token, dateFormat?: string): Kind {
  switch (token) {
    case Token.null:
      return Kind.null;
    case Token.false:
    case Token.true:
      return Kind.boolean;
    case Token.integer:
      return end - start < 16 || Number.isSafeInteger(numberBetween(bytes, start, end)) ? Kind.integer : Kind.big;
    case Token.float:
      return Kind.float;
    case Token.nested:
      return Kind.nested;
    default: {
      const date = dateBetween(bytes, start, end, token, dateFormat);
      if (date) return date.hasTime ? Kind.timestamp : Kind.date;
      return Number.isNaN(parseNumber(bytes, start + 1, end - 1)) ? Kind.text : Kind.numeral;
    }
  }
}

export function numberBetween(bytes: Uint8Array, start: number, end: number): number {
  const value = parseNumber(bytes, start, end);
  return Number.isNaN(value) ? Number(decodeText(bytes, start, end)) : value;
}

/** The date in a string, quotes included, if it is in ISO form or `format` allows it. */
export function dateBetween(
  bytes: Uint8Array,
  start: number,
  end: number,
  token: Token,
  format: string | undefined,
  zone?: string,
): ReturnType<typeof readDate> {
  if (format === undefined) {
    const timestamp = parseIsoBytes(bytes, start + 1, end - 1, zone);
    if (!Number.isNaN(timestamp)) return { timestamp, hasTime: end - start - 2 > ISO_DATE_BYTES };
    // A string with escapes gets a closer look, as some writers escape the plus sign of an offset.
    if (token === Token.simple && bytes[start + 5] !== Byte.minus) return undefined;
  }
  if (end - start > MAX_DATE_BYTES) return undefined;
  const text = stringBetween(bytes, start, end);
  return format !== undefined || /^\d{4}-\d\d-\d\d/.test(text) ? readDate(text, undefined, format, zone) : undefined;
}
