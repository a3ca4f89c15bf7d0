import { parseFloat16 } from 'hyparquet/src/convert.js';
import { wkbToGeojson } from 'hyparquet/src/wkb.js';
import { boxedColumn, type Column, columnOf, numberColumn } from '../../data/column';
import { formatTimestamp, MICROS_PER_DAY, timestampOf, timestampOfTicks } from '../../data/time';
import { isNarrow, powerOfTen } from '../../data/types/decimal';
import type { Value } from '../../data/types/type';
import { TEXT } from '../../data/types/type';
import { decimalColumn } from '../../data/unscaled';
import { uuidText } from '../binary-text';
import { parseJson } from '../json/parse';
import { endOf, viewOf } from './encodings';
import { type Leaf, typeOfMeaning } from './fields';
import type { PageText } from './text';

const WORD = 2 ** 32;
const JULIAN_DAY_OF_1970 = 2_440_588;
/** The highest power of ten that a double holds exactly. */
const EXACT_SCALE = 22;

/** Converts `count` values in the PLAIN layout. The common types make no string or bigint on the way. */
export function readValues(bytes: Uint8Array, count: number, leaf: Leaf, text: PageText, room?: Float64Array): Column {
  if (!(count >= 0 && count * (leaf.width || 4) <= bytes.length)) throw new Error('a page has too few values');
  const { meaning } = leaf;
  switch (meaning.kind) {
    case 'boolean':
      return numberColumn(new Float64Array(bytes.subarray(0, count)));
    case 'float':
      return numberColumn(floats(bytes, count, leaf.width, room));
    case 'date':
      return numberColumn(integers(bytes, count, leaf, true, room));
    case 'integer':
      return scaledIntegers(bytes, count, leaf, meaning.signed, meaning.scale, room);
    case 'time': {
      const times = Array.from(timestamps(bytes, count, leaf, meaning.perSecond), clockText);
      return columnOf(TEXT, times, text.dictionary);
    }
    case 'timestamp':
      return numberColumn(timestamps(bytes, count, leaf, meaning.perSecond, room));
    case 'int96':
      return numberColumn(julianTimestamps(viewOf(bytes), count));
    case 'string':
    case 'binary':
      return text.read(bytes, count, leaf);
    default: {
      const values = pieces(bytes, count, leaf).map(RARE_TYPES[meaning.kind]);
      return columnOf(typeOfMeaning(meaning), values, text.dictionary);
    }
  }
}

const RARE_TYPES = {
  null: () => null,
  bytes: (bytes) => bytes,
  json: parseJson,
  geometry: (bytes) => wkbToGeojson({ view: viewOf(bytes), offset: 0 }),
  uuid: uuidText,
  interval: (bytes) => {
    const [months, days, milliseconds] = [0, 4, 8].map((at) => viewOf(bytes).getUint32(at, true));
    // DuckDB writes a negative count of months or days too, though the format has them unsigned.
    return { months: months | 0, days: days | 0, milliseconds };
  },
} satisfies Record<string, (bytes: Uint8Array) => Value>;

function clockText(micros: number): string {
  return micros === MICROS_PER_DAY ? '24:00:00' : formatTimestamp(micros).slice('1970-01-01 '.length);
}

function pieces(bytes: Uint8Array, count: number, { width }: Leaf): Uint8Array[] {
  const view = viewOf(bytes);
  let end = 0;
  return Array.from({ length: count }, () => {
    const start = width ? end : end + 4;
    end = width ? end + width : endOf(view, end, bytes.length);
    return bytes.subarray(start, end);
  });
}

function floats(bytes: Uint8Array, count: number, width: number, room?: Float64Array): Float64Array {
  if (room && width === 8) {
    new Uint8Array(room.buffer, room.byteOffset).set(bytes.subarray(0, 8 * count));
    return room;
  }
  // A copy, as the values in a page need not be aligned.
  const { buffer } = new Uint8Array(bytes.subarray(0, count * width));
  if (width === 8) return new Float64Array(buffer);
  if (width === 4) return new Float64Array(new Float32Array(buffer));
  return new Float64Array(count).map((_, i) => parseFloat16(bytes.subarray(2 * i, 2 * i + 2)) ?? 0);
}

/** Integers as doubles. One that is past 2^53 is rounded, and stays past it. */
function integers(
  bytes: Uint8Array,
  count: number,
  leaf: Leaf,
  signed: boolean,
  values: Float64Array = new Float64Array(count),
): Float64Array {
  const view = viewOf(bytes);
  if (leaf.physical === 'INT32') {
    for (let i = 0; i < count; i++) values[i] = signed ? view.getInt32(4 * i, true) : view.getUint32(4 * i, true);
  } else if (leaf.physical === 'INT64') {
    for (let i = 0; i < count; i++) {
      const high = signed ? view.getInt32(8 * i + 4, true) : view.getUint32(8 * i + 4, true);
      values[i] = high * WORD + view.getUint32(8 * i, true);
    }
  } else {
    for (let i = 0, end = 0; i < count; i++) {
      let at = leaf.width ? end : end + 4;
      end = leaf.width ? end + leaf.width : endOf(view, end, bytes.length);
      let value = at < end ? view.getInt8(at++) : 0;
      for (; at < end; at++) value = value * 256 + bytes[at];
      values[i] = value;
    }
  }
  return values;
}

function bigIntegers(bytes: Uint8Array, count: number, leaf: Leaf, signed: boolean): bigint[] {
  const littleEndian = leaf.physical.startsWith('INT');
  return pieces(bytes, count, leaf).map((piece) => {
    if (leaf.physical === 'INT64') return viewOf(piece)[signed ? 'getBigInt64' : 'getBigUint64'](0, true);
    const value = (littleEndian ? piece.toReversed() : piece).reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
    return signed ? BigInt.asIntN(8 * piece.length, value) : value;
  });
}

/** Most 64-bit integers are from 0 to 2^31, and are read from their low words. Returns whether all of these were. */
function smallIntegers(bytes: Uint8Array, out: Float64Array): boolean {
  if (bytes.byteOffset % 4 !== 0) return false;
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, 2 * out.length);
  let high = 0;
  for (let i = 0; i < out.length; i++) {
    const low = words[i << 1];
    out[i] = low;
    high |= words[(i << 1) | 1] | (low >> 31);
  }
  return high === 0;
}

function allSafe(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (Math.abs(values[i]) > Number.MAX_SAFE_INTEGER) return false;
  return true;
}

function scaledIntegers(
  bytes: Uint8Array,
  count: number,
  leaf: Leaf,
  signed: boolean,
  scale: number,
  room: Float64Array = new Float64Array(count),
): Column {
  const isSmall = leaf.physical === 'INT64' && smallIntegers(bytes, room);
  const values = isSmall ? room : integers(bytes, count, leaf, signed, room);
  const type = typeOfMeaning(leaf.meaning);
  if (type.kind === 'decimal' && !isNarrow(type)) {
    const exact = allSafe(values) ? [] : bigIntegers(bytes, count, leaf, signed);
    return decimalColumn(values, type, (row) => exact[row]);
  }
  if (!(isSmall || allSafe(values)) || scale < 0 || scale > EXACT_SCALE) {
    const exact = bigIntegers(bytes, count, leaf, signed);
    if (scale === 0) return boxedColumn(exact);
    return numberColumn(Float64Array.from(exact, (digits) => Number(`${digits}e${-scale}`)));
  }
  // One division of two exact doubles rounds correctly.
  const divisor = powerOfTen(scale);
  if (scale > 0) for (let i = 0; i < count; i++) values[i] /= divisor;
  return numberColumn(values);
}

function timestamps(
  bytes: Uint8Array,
  count: number,
  leaf: Leaf,
  perSecond: number,
  room?: Float64Array,
): Float64Array {
  const view = viewOf(bytes);
  const values = integers(bytes, count, leaf, true, room);
  for (let i = 0; i < count; i++) {
    if (perSecond === 1e9) {
      // Nanoseconds are past 2^53, so they are divided a word at a time.
      const high = view.getInt32(8 * i + 4, true);
      const quotient = Math.floor(high / 1000);
      const rest = (high - quotient * 1000) * WORD + view.getUint32(8 * i, true);
      values[i] = quotient * WORD + Math.floor(rest / 1000);
    } else values[i] *= 1e6 / perSecond;
    if (!Number.isSafeInteger(values[i])) values[i] = timestampOfTicks(view.getBigInt64(8 * i, true), perSecond);
  }
  return values;
}

function julianTimestamps(view: DataView, count: number): Float64Array {
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const nanos = view.getInt32(12 * i + 4, true) * WORD + view.getUint32(12 * i, true);
    const days = view.getInt32(12 * i + 8, true) - JULIAN_DAY_OF_1970;
    values[i] = timestampOf(days, Math.floor(nanos / 1000));
    if (Math.abs(values[i]) >= 2 ** 63) {
      // Spark's 64-bit microseconds wrap around as it writes the most distant years, and again as it reads them.
      const micros = BigInt(days) * BigInt(MICROS_PER_DAY) + BigInt(Math.floor(nanos / 1000));
      values[i] = timestampOfTicks(BigInt.asIntN(64, micros), 1e6);
    }
  }
  return values;
}
