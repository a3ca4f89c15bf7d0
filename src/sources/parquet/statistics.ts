import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import { valueAt } from '../../data/column';
import { storageOf } from '../../data/types/definitions';
import type { Value } from '../../data/types/type';
import { encodeText } from '../../data/utf8';
import type { ColumnStatistics } from '../column-statistics';
import type { Bound } from '../table';
import { viewOf } from './encodings';
import type { Leaf } from './fields';
import { typeOfMeaning } from './fields';
import { PageText } from './text';
import { readValues } from './values';

/** What the footer says of a chunk. Its limits are as stored, so that the code which reads values reads them too. */
export interface Statistics {
  readonly nulls?: number;
  readonly distinct?: number;
  readonly min?: Uint8Array;
  readonly max?: Uint8Array;
}

/** The part of a footer that leads to them, by Thrift's field numbers. */
interface StoredFooter {
  field_4: {
    field_1: {
      field_3?: { field_12?: { field_3?: bigint; field_4?: bigint; field_5?: Uint8Array; field_6?: Uint8Array } };
    }[];
  }[];
}

/** By row group and leaf. The older limits are passed over: writers did not agree on how to order text or signs. */
export function readStatistics(footer: Uint8Array): Statistics[][] {
  const stored = deserializeTCompactProtocol({ view: viewOf(footer), offset: 0 }) as unknown as StoredFooter;
  return stored.field_4.map(({ field_1: chunks }) =>
    chunks.map(({ field_3: metadata }) => {
      const { field_3: nulls, field_4: distinct, field_5: max, field_6: min } = metadata?.field_12 ?? {};
      return {
        nulls: nulls === undefined ? undefined : Number(nulls),
        distinct: Number(distinct) || undefined,
        min,
        max,
      };
    }),
  );
}

/** Whether the statistics prove that no row of a chunk meets the bound. */
export function excludes({ operator, value }: Bound, leaf: Leaf, statistics: Statistics, rows: number): boolean {
  if (statistics.nulls === rows) return true;
  const min = order(statistics.min, value, leaf);
  const max = order(statistics.max, value, leaf);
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
export function hasBigInteger({ nulls, min, max }: Statistics, leaf: Leaf, rows: number): boolean | undefined {
  if (nulls === rows) return false;
  const limits = [cellOf(min, leaf), cellOf(max, leaf)];
  return limits.every(isNumber) ? limits.some((limit) => !Number.isSafeInteger(Number(limit))) : undefined;
}

/** Where the writer did not count the values, a range of integers or days bounds their number. */
export function estimatesFrom(statistics: Statistics, leaf: Leaf): ColumnStatistics {
  const type = typeOfMeaning(leaf.meaning);
  const [min, max] = [cellOf(statistics.min, leaf), cellOf(statistics.max, leaf)];
  if (typeof min !== 'number' || typeof max !== 'number') return { distinct: statistics.distinct };
  const isWhole = type.kind === 'date' || (type.kind === 'number' && leaf.meaning.kind === 'integer');
  return { min, max, distinct: statistics.distinct ?? (isWhole ? max - min + 1 : undefined) };
}

function isNumber(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}

/** How a limit compares with a value. Where that is not sure it is NaN, which excludes nothing. */
function order(limit: Uint8Array | undefined, value: Bound['value'], leaf: Leaf): number {
  // Text is compared as bytes, since a limit may be cut inside a character.
  if (leaf.meaning.kind === 'string' && limit && typeof value === 'string') {
    const bytes = new Uint8Array(value.length * 3);
    const length = encodeText(value, bytes);
    const differs = limit.subarray(0, length).findIndex((byte, i) => byte !== bytes[i]);
    return differs < 0 ? limit.length - length : limit[differs] - bytes[differs];
  }
  if (!isNumber(value)) return Number.NaN;
  const cell = cellOf(limit, leaf);
  if (!isNumber(cell)) return Number.NaN;
  return cell < value ? -1 : cell > value ? 1 : cell >= value ? 0 : Number.NaN;
}

/** No limit that is read here is text, so this stays empty. */
let noText: PageText | undefined;

/** A limit of a leaf whose cells are numbers. INT96 has no agreed order. */
function cellOf(limit: Uint8Array | undefined, leaf: Leaf): Value {
  const { width, meaning } = leaf;
  const isOrdered =
    meaning.kind !== 'int96' && meaning.kind !== 'null' && storageOf(typeOfMeaning(meaning)) === 'numbers';
  if (!isOrdered || !limit?.length || (width > 0 && limit.length !== width)) return null;
  noText ??= new PageText(0);
  return valueAt(readValues(limit, 1, { ...leaf, width: limit.length }, noText), 0);
}
