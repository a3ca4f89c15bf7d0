import { millisOf } from './time';

// Inside a json value a timestamp is a `Date`, which has only milliseconds. The rest rides on it as a hidden property.

const REST = Symbol('microseconds');

type ExactDate = Date & { readonly [REST]?: number };

/** Until this thread has made a `Date` with microseconds, no value has to be searched for one. */
let anyHasRest = false;

export function dateOf(timestamp: number): Date {
  const millis = millisOf(timestamp);
  return withRest(new Date(millis), Number.isSafeInteger(timestamp) ? timestamp - millis * 1000 : 0);
}

export function timestampOfDate(date: ExactDate): number {
  return date.getTime() * 1000 + restOf(date);
}

/** Like `toJSON`, with six digits of a second if three would lose some. */
export function isoText(date: ExactDate): string | null {
  return restOf(date) === 0 ? date.toJSON() : date.toJSON()?.replace('Z', `${String(restOf(date)).padStart(3, '0')}Z`);
}

export function restOf(date: ExactDate): number {
  return date[REST] ?? 0;
}

export function withRest(date: Date, micros: number): Date {
  if (micros === 0) return date;
  anyHasRest = true;
  return Object.defineProperty(date, REST, { value: micros });
}

/** The microseconds that a structured clone of a value would drop. Cloned along with it, they name the new `Date`s. */
export type Rests = readonly (readonly [Date, number])[];

export function restsIn(value: unknown): Rests | undefined {
  if (!anyHasRest) return undefined;
  const rests: [Date, number][] = [];
  const seen = new Set([value]);
  for (const item of seen) {
    if (item instanceof Date && restOf(item) !== 0) rests.push([item, restOf(item)]);
    if (typeof item !== 'object' || item === null || ArrayBuffer.isView(item)) continue;
    const members = Array.isArray(item) || item instanceof Map || item instanceof Set ? item : Object.values(item);
    for (const member of members) if (typeof member === 'object') seen.add(member);
  }
  return rests.length > 0 ? rests : undefined;
}

export function restoreRests(rests: Rests = []): void {
  for (const [date, micros] of rests) withRest(date, micros);
}
