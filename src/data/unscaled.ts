// Columns of decimals to and from their unscaled integers, as doubles, which is how they are computed with.

import type { Column } from './column';
import { asBoxed, boxedColumn, numberColumn } from './column';
import { decimalCell, isNarrow, powerOfTen } from './types/decimal';
import type { DecimalType, Value } from './types/type';

/** Fills `out` with a column's unscaled integers at a `scale` no less than its own. NaN stands for NULL, or one that is not safe. */
export function unscaledNumbers(column: Column, type: DecimalType, scale: number, out: Float64Array): Float64Array {
  if (column.kind === 'numbers') {
    unscale(column.values, powerOfTen(type.scale), out);
    const { nulls } = column;
    if (nulls) for (let i = 0; i < out.length; i++) if (nulls[i] === 1) out[i] = Number.NaN;
  } else unbox(asBoxed(column).values, out);
  if (scale > type.scale) multiply(out, powerOfTen(scale - type.scale));
  return out;
}

function unscale(values: Float64Array, unit: number, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = Math.floor(values[i] * unit + 0.5);
}

function unbox(values: readonly Value[], out: Float64Array): void {
  for (let i = 0; i < out.length; i++) {
    const value = values[i];
    out[i] = typeof value === 'number' ? value : Number.NaN;
  }
}

function multiply(integers: Float64Array, factor: number): void {
  for (let i = 0; i < integers.length; i++) {
    const product = integers[i] * factor;
    integers[i] = Math.abs(product) <= Number.MAX_SAFE_INTEGER ? product : Number.NaN;
  }
}

/** A column from unscaled integers. `exact` gives those of the rows where they are not safe, or NULL. */
export function decimalColumn(
  unscaled: Float64Array,
  type: DecimalType,
  exact: (row: number) => bigint | null,
): Column {
  if (!isNarrow(type)) {
    const values: Value[] = new Array(unscaled.length);
    for (let row = 0; row < values.length; row++) {
      if (Math.abs(unscaled[row]) <= Number.MAX_SAFE_INTEGER) values[row] = unscaled[row];
      else {
        const integer = exact(row);
        values[row] = integer === null ? null : decimalCell(integer, type);
      }
    }
    return boxedColumn(values);
  }
  const unit = powerOfTen(type.scale);
  const values = new Float64Array(unscaled.length);
  let nulls: Uint8Array | undefined;
  for (let row = 0; row < values.length; row++) {
    const integer = Math.abs(unscaled[row]) <= Number.MAX_SAFE_INTEGER ? unscaled[row] : exact(row);
    if (integer !== null) values[row] = Number(integer) / unit;
    else {
      nulls ??= new Uint8Array(values.length);
      nulls[row] = 1;
    }
  }
  return numberColumn(values, nulls);
}
