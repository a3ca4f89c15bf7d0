import type { MinMaxType, ParquetParsers, Statistics } from 'hyparquet/src/types.js';
import { timestampOfTicks } from '../../data/time';
import { encodeText } from '../../data/utf8';
import type { Bound } from '../table';
import type { Leaf } from './fields';

/** Makes hyparquet give statistics as cells, and text as its bytes, since a limit may be cut inside a character. */
export const LIMIT_PARSERS: Partial<ParquetParsers> = {
  stringFromBytes: (bytes) => bytes,
  uuidFromBytes: () => undefined,
  dateFromDays: (days) => days,
  timestampFromMilliseconds: (ticks) => timestampOfTicks(ticks, 1e3),
  timestampFromMicroseconds: (ticks) => timestampOfTicks(ticks, 1e6),
  timestampFromNanoseconds: (ticks) => timestampOfTicks(ticks, 1e9),
};

/** Whether the statistics prove that no row of a chunk meets the bound. */
export function excludes({ operator, value }: Bound, leaf: Leaf, statistics: Statistics, rows: number): boolean {
  if (Number(statistics.null_count) === rows) return true;
  // The older `min` and `max` are passed over: writers did not agree on how they order text or unsigned integers.
  const min = order(statistics.min_value, value, leaf);
  const max = order(statistics.max_value, value, leaf);
  // NaN is above every number, but statistics leave it out.
  const mayHoldNaN = leaf.meaning.kind === 'float';
  switch (operator) {
    case '=':
      return min > 0 || max < 0;
    case '<':
      return min >= 0;
    case '<=':
      return min > 0;
    case '>':
      return max <= 0 && !mayHoldNaN;
    case '>=':
      return max < 0 && !mayHoldNaN;
  }
}

/** Whether a chunk of integers has one past 2^53, if its statistics tell. */
export function hasBigInteger(statistics: Statistics | undefined, rows: number): boolean | undefined {
  if (Number(statistics?.null_count) === rows) return false;
  const limits = [statistics?.min_value, statistics?.max_value];
  return limits.every(isNumber) ? limits.some((limit) => !Number.isSafeInteger(Number(limit))) : undefined;
}

function isNumber(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}

/** How a limit compares with a value. Where that is not sure it is NaN, which excludes nothing. */
function order(limit: MinMaxType | undefined, value: Bound['value'], { meaning }: Leaf): number {
  if (meaning.kind === 'string' && limit instanceof Uint8Array && typeof value === 'string') {
    const bytes = new Uint8Array(value.length * 3);
    const length = encodeText(value, bytes);
    const differs = limit.subarray(0, length).findIndex((byte, i) => byte !== bytes[i]);
    return differs < 0 ? limit.length - length : limit[differs] - bytes[differs];
  }
  const cell = typeof limit === 'boolean' ? Number(limit) : limit;
  if (!isNumber(cell) || !isNumber(value) || meaning.kind === 'int96') return Number.NaN;
  // A long decimal's limit has been rounded, perhaps not as its values are.
  if (meaning.kind === 'integer' && typeof cell === 'number') {
    if (meaning.scale > 15 || Math.abs(cell) * 10 ** meaning.scale > 1e15) return Number.NaN;
  }
  return cell < value ? -1 : cell > value ? 1 : cell >= value ? 0 : Number.NaN;
}
