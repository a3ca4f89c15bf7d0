import { isoText, timestampOfDate } from './dates';
import { BykeyError } from './errors';
import type { Value } from './types/type';
import { compareText } from './utf8';

/** The deepest nesting of a json value. */
export const MAX_JSON_DEPTH = 500;

/** Like `JSON.stringify`, but bigints keep their digits. */
export function jsonText(value: unknown): string {
  return write(value, false, 0);
}

/** Text that two JavaScript values share only if they are equal by value. The order of an object's keys is ignored. */
export function identityText(value: unknown): string {
  return write(value, true, 0);
}

function write(value: unknown, identity: boolean, depth: number): string {
  checkDepth(depth);
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'number') return identity || Number.isFinite(value) ? String(value) : 'null';
  if (value === undefined) return identity ? 'undefined' : 'null';
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Date) return identity ? `@${timestampOfDate(value)}` : JSON.stringify(isoText(value));
  const inner = (item: unknown): string => write(item, identity, depth + 1);
  if (Symbol.iterator in value) return `[${Array.from(value as Iterable<unknown>, inner).join(',')}]`;
  if ('toJSON' in value && typeof value.toJSON === 'function') return inner(value.toJSON());
  const members = Object.entries(value).flatMap(([key, item]) =>
    item === undefined ? [] : `${JSON.stringify(key)}:${inner(item)}`,
  );
  return `{${(identity ? members.sort() : members).join(',')}}`;
}

/** Orders two cells of one type. NaN is above every number, NULL is above all, and arrays go item by item. */
export function compareValues(a: Value, b: Value): number {
  return compareAt(a, b, 0);
}

function compareAt(a: Value, b: Value, depth: number): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  if (typeof a === 'string' && typeof b === 'string') return compareText(a, b);
  if (isNumber(a) && isNumber(b)) return a < b ? -1 : a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  if (isList(a) && isList(b)) {
    checkDepth(depth);
    for (let i = 0; i < a.length && i < b.length; i++) {
      const order = compareAt(a[i] ?? null, b[i] ?? null, depth + 1);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  }
  if (a instanceof Date && b instanceof Date) return timestampOfDate(a) - timestampOfDate(b);
  return compareText(identityText(a), identityText(b));
}

function isNumber(value: Value): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}

function checkDepth(depth: number): void {
  if (depth <= MAX_JSON_DEPTH) return;
  throw new BykeyError('limit', `A value is nested more than ${MAX_JSON_DEPTH} deep, or holds itself. Flatten it.`);
}

/** Whether a value is an array or a typed array, both of which are lists in SQL. */
export function isList(value: unknown): value is readonly Value[] {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}
