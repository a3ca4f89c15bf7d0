import type { TypeDefinition } from './definition';
import type { DecimalType, Type } from './type';

/** A double tells apart all decimals of so many digits. */
const DOUBLE_DIGITS = 15;
const MAX_EXPONENT = 10_000;

export const DECIMAL_TEXT = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

/**
 * A cell of a narrow decimal is the nearest double, so it is compared, sorted and cast to a number for free. A cell of a
 * wide one is its unscaled integer, 1234 for 12.34: a number while that is safe, and a bigint beyond.
 */
export function isNarrow(type: Type): boolean {
  return type.kind === 'decimal' && type.precision <= DOUBLE_DIGITS;
}

export type DecimalCell = number | bigint;

export const decimalDefinition: TypeDefinition<DecimalCell, DecimalType> = {
  storage: (type) => (isNarrow(type) ? 'numbers' : 'boxed'),
  publicType: 'number',
  fromJs: (value, type) =>
    typeof value === 'number' || typeof value === 'bigint' ? parseDecimal(String(value), type) : undefined,
  toJs: nearestDouble,
  toText: (cell, type) => fixedText(cell, type).replace(/(\.\d*[1-9])0+$|\.0+$/, '$1'),
};

/** V8's `10 ** n` is not always the nearest double. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, n) => Number(`1e${n}`));

/** Exact up to the 22nd. */
export function powerOfTen(exponent: number): number {
  return POWERS_OF_TEN[exponent] ?? Number(`1e${Math.min(exponent, 309)}`);
}

export function unscaledOf(cell: DecimalCell, type: DecimalType): bigint {
  return BigInt(isNarrow(type) ? Math.round(Number(cell) * powerOfTen(type.scale)) : cell);
}

export function decimalCell(unscaled: bigint, type: DecimalType): DecimalCell {
  const near = Number(unscaled);
  return isNarrow(type) ? near / powerOfTen(type.scale) : Number.isSafeInteger(near) ? near : unscaled;
}

/** The cell for an unscaled integer, unless that has more digits than the type. */
export function fittedDecimal(unscaled: bigint | undefined, type: DecimalType): DecimalCell | undefined {
  if (unscaled === undefined || String(unscaled < 0n ? -unscaled : unscaled).length > type.precision) return undefined;
  return decimalCell(unscaled, type);
}

export function parseDecimal(text: string, type: DecimalType): DecimalCell | undefined {
  return fittedDecimal(scaledInteger(text, type.scale), type);
}

export function nearestDouble(cell: DecimalCell, type: DecimalType): number {
  if (isNarrow(type)) return Number(cell);
  // One division of two exact doubles rounds correctly.
  return typeof cell === 'number' && type.scale <= 22
    ? cell / POWERS_OF_TEN[type.scale]
    : Number(`${cell}e-${type.scale}`);
}

/** A decimal on its way out as text, which has more digits than a double would show. */
export class Digits {
  constructor(private readonly text: string) {}

  toString(): string {
    return this.text;
  }

  valueOf(): number {
    return Number(this.text);
  }
}

/** With all the places of its type. */
export function fixedText(cell: DecimalCell, type: DecimalType): string {
  const unscaled = unscaledOf(cell, type);
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(type.scale + 1, '0');
  const point = digits.length - type.scale;
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, point)}${type.scale > 0 ? '.' : ''}${digits.slice(point)}`;
}

/** Decimal text times ten to the `places`, rounded half away from zero, with no double on the way. */
export function scaledInteger(text: string, places: number): bigint | undefined {
  const match = DECIMAL_TEXT.exec(text);
  if (!match) return undefined;
  const [, sign, integer, fraction = '', exponent = 0] = match;
  if (+exponent > MAX_EXPONENT) return undefined;
  const point = integer.length + +exponent + places;
  if (point < 0) return 0n;
  const digits = (integer + fraction).padEnd(point + 1, '0');
  const size = BigInt(digits.slice(0, point)) + (digits[point] >= '5' ? 1n : 0n);
  return sign === '-' ? -size : size;
}

export type Rounding = 'halfAway' | 'towardZero' | 'floor' | 'ceil';

/** `integer` times ten to the `shift`, rounded to a whole number. */
export function shifted(integer: bigint, shift: number, mode: Rounding = 'halfAway'): bigint {
  if (shift >= 0) return integer * 10n ** BigInt(shift);
  const unit = 10n ** BigInt(Math.min(-shift, String(integer).length + 1));
  const isAway = mode === (integer < 0n ? 'floor' : 'ceil');
  const push = mode === 'halfAway' ? unit / 2n : isAway ? unit - 1n : 0n;
  return (integer < 0n ? integer - push : integer + push) / unit;
}

/** The double nearest to `unscaled / 10^scale / count`. */
export function nearestQuotient(unscaled: bigint, scale: number, count: number): number {
  return Number(`${shifted(unscaled, 60) / BigInt(count)}e-${scale + 60}`);
}
