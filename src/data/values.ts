import { isoText, timestampOfDate } from './dates';
import { BykeyError, quoted } from './errors';
import { compareStandIns, isPlainObject, STAND_IN, standIn, standInIdentity } from './instances';
import type { Value } from './types/type';
import { compareText } from './utf8';

/** The deepest nesting of a json value. */
export const MAX_JSON_DEPTH = 500;

/** The key of a number by which a cell, such as an interval's, is equal to others and ordered among them. */
export const COMPARED_AS = '\0compared as';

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
  if (COMPARED_AS in value) return String(value[COMPARED_AS]);
  const own = standIn(value);
  if (own !== undefined)
    return identity ? standInIdentity(own) : write(STAND_IN in value ? own : (value as Date).toJSON(), false, depth);
  const inner = (item: unknown): string => write(item, identity, depth + 1);
  if (Symbol.iterator in value) return `[${Array.from(value as Iterable<unknown>, inner).join(',')}]`;
  if ('toJSON' in value && typeof value.toJSON === 'function') return inner(value.toJSON());
  const members = Object.entries(value).flatMap(([key, item]) =>
    item === undefined ? [] : `${JSON.stringify(key)}:${inner(item)}`,
  );
  if (identity && members.length === 0) checkShowsValue(value);
  return `{${(identity ? members.sort() : members).join(',')}}`;
}

/** Orders two cells of one type. NaN is above every number, NULL is above all, and arrays and objects go member by member. */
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
  if (typeof a === 'object' && typeof b === 'object') {
    if (COMPARED_AS in a && COMPARED_AS in b) return Number(a[COMPARED_AS]) - Number(b[COMPARED_AS]);
    const [x, y] = [standIn(a), standIn(b)];
    if (x !== undefined && y !== undefined) return compareStandIns(x, y);
    if (x === undefined && y === undefined && isRecord(a) && isRecord(b))
      return compareAt(membersOf(a), membersOf(b), depth);
  }
  return compareText(identityText(a), identityText(b));
}

function isRecord(value: object): boolean {
  return !(Symbol.iterator in value) && !('toJSON' in value && typeof value.toJSON === 'function');
}

/** Keys and values in turn, in the order of the keys' names, since the order in which they were set means nothing. */
function membersOf(value: object): Value[] {
  const members = Object.entries(value).filter(([, item]) => item !== undefined);
  if (members.length === 0) checkShowsValue(value);
  return members.sort(([a], [b]) => compareText(a, b)).flat();
}

/** Instances that keep everything private would all be one key. */
function checkShowsValue(value: object): void {
  if (isPlainObject(value) || Object.keys(value).length > 0) return;
  const name = quoted(value.constructor?.name || 'a class with no name');
  throw new BykeyError(
    'type',
    `An instance of ${name} shows no value to compare. Give its class a toJSON method, or put a plain value in the row.`,
  );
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
