import { sequence } from '../../data/arrays';
import type { Column } from '../../data/column';
import { boxedColumn, numberColumn } from '../../data/column';
import { timestampOfTicks } from '../../data/time';
import { elapsedInterval, intervalCell } from '../../data/types/interval';
import type { DecimalType, Value } from '../../data/types/type';
import { decimal } from '../../data/types/type';
import { decimalColumn } from '../../data/unscaled';
import { type ArrowArray, type ArrowType, bigIntegerAt, bitsOf, integersOf, itemsOf, nullsIn } from './layout';

const INT64 = { bits: 64, signed: true };
const MILLIS_PER_DAY = 86_400_000;

/** Reads the types of a fixed width. Doubles are not copied. Integers come boxed if one of them is past 2^53. */
export function readNumbers(
  type: ArrowType,
  array: ArrowArray,
  from: number,
  to: number,
  copy: (values: ArrayLike<number>) => Float64Array,
): Column {
  const { values, firstBit } = array;
  const nulls = nullsIn(array, from, to);
  const numbers = (items: ArrayLike<number>): Column =>
    numberColumn(items instanceof Float64Array ? items : copy(items), nulls);
  switch (type.kind) {
    case 'bool':
      return numbers(bitsOf(values, firstBit + from, firstBit + to, 1));
    case 'float':
      if (type.precision === 0) return numbers(Float64Array.from(itemsOf(Uint16Array, values, from, to), halfFloat));
      return numbers(itemsOf<ArrayLike<number>>(type.precision === 1 ? Float32Array : Float64Array, values, from, to));
    case 'date':
      if (type.unit === 0) return numbers(itemsOf(Int32Array, values, from, to));
      return numbers(copy(integersOf(values, INT64, from, to)).map((millis) => Math.floor(millis / MILLIS_PER_DAY)));
    case 'timestamp':
      return numbers(microsOf(values, INT64, type.unit, from, to));
    case 'time':
      return numbers(microsOf(values, type, type.unit, from, to));
    case 'duration':
      return intervals(microsOf(values, INT64, type.unit, from, to), nulls, elapsedInterval);
    case 'interval': {
      const width = 2 ** type.unit;
      const words = itemsOf(Int32Array, values, from * width, to * width);
      return intervals(sequence(to - from), nulls, (row) => intervalAt(words, row * width, type.unit));
    }
    case 'decimal':
      if (type.scale < 0)
        return numbers(copy(integersOf(values, type, from, to)).map((digits) => Number(`${digits}e${-type.scale}`)));
      if (type.scale > 0) {
        const unscaled = new Float64Array(integersOf(values, type, from, to)).map((digits, i) =>
          nulls?.[i] ? Number.NaN : digits,
        );
        return decimalColumn(unscaled, decimalOf(type), (i) =>
          nulls?.[i] ? null : bigIntegerAt(values, type, from + i),
        );
      }
      return readNumbers({ ...type, kind: 'int' }, array, from, to, copy);
    default: {
      const integers = integersOf(values, type, from, to);
      if (type.bits <= 32 || allSafe(integers, nulls)) return numbers(integers);
      return boxedColumn(Array.from(integers, (_, i) => (nulls?.[i] ? null : bigIntegerAt(values, type, from + i))));
    }
  }
}

export function decimalOf({ precision, scale }: ArrowType): DecimalType {
  return decimal(Math.max(precision, scale), scale);
}

function intervals(items: ArrayLike<number>, nulls: Uint8Array | undefined, cellOf: (item: number) => Value): Column {
  return boxedColumn(Array.from(items, (item, row) => (nulls?.[row] ? null : cellOf(item))));
}

/** By `unit`: months; days and milliseconds; or months, days and nanoseconds. */
function intervalAt(words: Int32Array, at: number, unit: number): Value {
  if (unit === 0) return intervalCell(words[at], 0, 0);
  if (unit === 1) return intervalCell(0, words[at], words[at + 1] * 1000);
  return intervalCell(words[at], words[at + 1], microsOfNanos(words[at + 3], words[at + 2] >>> 0));
}

function allSafe(values: ArrayLike<number>, nulls: Uint8Array | undefined): boolean {
  for (let i = 0; i < values.length; i++)
    if (Math.abs(values[i]) > Number.MAX_SAFE_INTEGER && !nulls?.[i]) return false;
  return true;
}

/** Seconds, milliseconds, microseconds or nanoseconds, by `unit`, cut to microseconds. */
function microsOf(
  view: ArrayBufferView | undefined,
  width: Pick<ArrowType, 'bits' | 'signed'>,
  unit: number,
  from: number,
  to: number,
): Float64Array {
  const perSecond = 1000 ** unit;
  const micros = new Float64Array(integersOf(view, width, from, to));
  const words = unit === 3 ? itemsOf(Int32Array, view, 2 * from, 2 * to) : undefined;
  for (let i = 0; i < micros.length; i++) {
    micros[i] = words ? microsOfNanos(words[2 * i + 1], words[2 * i] >>> 0) : micros[i] * (1e6 / perSecond);
    if (!Number.isSafeInteger(micros[i])) micros[i] = timestampOfTicks(bigIntegerAt(view, width, from + i), perSecond);
  }
  return micros;
}

/** Nanoseconds are past 2^53, so they are divided a word at a time. */
function microsOfNanos(high: number, low: number): number {
  const quotient = Math.floor(high / 1000);
  return quotient * 2 ** 32 + Math.floor(((high - quotient * 1000) * 2 ** 32 + low) / 1000);
}

function halfFloat(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction ? Number.NaN : sign * Infinity;
  return sign * (exponent ? 2 ** (exponent - 15) * (1 + fraction) : 2 ** -14 * fraction);
}
