// An object whose `toJSON()` gives a string or a number, such as a Decimal, an ObjectId or a dayjs, stands for that value.

import { parseTimestamp } from './time';
import type { Type } from './types/type';
import { BIGINT, DATE, NUMBER, TEXT, TIMESTAMP } from './types/type';
import { compareText } from './utf8';

/** The key under which such a value travels to Spark, where its class cannot. */
export const STAND_IN = '\0toJSON';

/** As decimal libraries write. An exponent has a sign, so no hexadecimal id passes for a number. */
const NUMERAL = /^(-?)(0|[1-9]\d*)(?:\.(\d+))?(?:e([+-]\d+))?$/;

export function standIn(value: unknown): string | number | undefined {
  if (typeof value !== 'object' || value === null || value instanceof Date) return undefined;
  const own: unknown =
    'toJSON' in value && typeof value.toJSON === 'function' ? value.toJSON() : STAND_IN in value && value[STAND_IN];
  // Temporal puts the name of a zone after its offset.
  if (typeof own === 'string')
    return own.endsWith(']') ? own.replace(/^(\d{4}-\d\d-\d\dT[^[]+)(\[[^\]]+\])+$/, '$1') : own;
  return typeof own === 'number' ? own : undefined;
}

/** The type that it would have as a cell of a CSV file. */
export function typeOfStandIn(own: string | number): Type {
  if (typeof own === 'number' || /^(NaN|-?Infinity)$/.test(own)) return NUMBER;
  if (NUMERAL.test(own)) return /^-?\d+$/.test(own) && !Number.isSafeInteger(Number(own)) ? BIGINT : NUMBER;
  return parseTimestamp(own) === undefined ? TEXT : own.includes(':') ? TIMESTAMP : DATE;
}

/** A numeral as a sign, its digits with no zero at either end, and where its point is. */
function normalized(own: string | number): { sign: number; digits: string; point: number } | undefined {
  const [whole, minus, integer, fraction = '', exponent = 0] = NUMERAL.exec(String(own)) ?? [];
  if (!whole) return undefined;
  const significant = (integer + fraction).replace(/^0+/, '');
  if (significant === '') return { sign: 0, digits: '', point: 0 };
  return {
    sign: minus ? -1 : 1,
    digits: significant.replace(/0+$/, ''),
    point: significant.length - fraction.length + +exponent,
  };
}

/** Text that is the same for `1.5` and `1.50`, and for one instant in two zones. */
export function standInIdentity(own: string | number): string {
  const numeral = normalized(own);
  if (numeral) return `#${numeral.sign} ${numeral.digits} ${numeral.point}`;
  const timestamp = parseTimestamp(String(own));
  // Digits past the microsecond still tell two instants apart.
  return timestamp === undefined
    ? JSON.stringify(own)
    : `@${timestamp}${/\.\d{6}(\d*[1-9])/.exec(String(own))?.[1].replace(/^/, '+') ?? ''}`;
}

export function compareStandIns(a: string | number, b: string | number): number {
  const [x, y] = [normalized(a), normalized(b)];
  if (x && y) return x.sign - y.sign || x.sign * (x.point - y.point || compareText(x.digits, y.digits));
  const [first, second] = [a, b].map((own) => parseTimestamp(String(own)) ?? Number(own));
  return first < second ? -1 : first > second ? 1 : compareText(standInIdentity(a), standInIdentity(b));
}

/** Whether a structured clone would strip a value, or a part of it, of its class. */
export function holdsInstance(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null || value instanceof Date || ArrayBuffer.isView(value) || depth > 32)
    return false;
  if ('toJSON' in value && typeof value.toJSON === 'function') return true;
  if (!Array.isArray(value) && !(value instanceof Map || value instanceof Set) && !isPlainObject(value)) return true;
  return Object.values(value).some((member) => holdsInstance(member, depth + 1));
}

/** It goes by shape, as each realm has its own `Object.prototype`. */
export function isPlainObject(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
