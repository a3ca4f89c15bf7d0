import { Dictionary, entryWords, NULL_CODE } from './dictionary';
import { storageOf } from './types/definitions';
import type { Type, Value } from './types/type';
import { decodeAscii } from './utf8';

/** Numbers, booleans, dates and timestamps. Where `nulls` holds a 1, the value means nothing. */
export interface NumberColumn {
  readonly kind: 'numbers';
  readonly values: Float64Array;
  readonly nulls: Uint8Array | undefined;
}

/** Text. Unless the dictionary is plain, successive batches usually share it, so work done for a code serves them all. */
export interface TextColumn {
  readonly kind: 'text';
  readonly codes: Int32Array;
  readonly dictionary: Dictionary;
}

/** Bigints, json, and states that are JavaScript objects. NULL is `null`. */
export interface BoxedColumn {
  readonly kind: 'boxed';
  readonly values: readonly Value[];
  /** The user's function whose states these are, to be named if they cannot be cloned. */
  readonly owner?: string;
}

/** A column is never changed, though a `BufferPool` may take its array back. Its SQL type is in the plan. */
export type Column = NumberColumn | TextColumn | BoxedColumn;

export function numberColumn(values: Float64Array, nulls?: Uint8Array): NumberColumn {
  return { kind: 'numbers', values, nulls };
}

export function textColumn(codes: Int32Array, dictionary: Dictionary): TextColumn {
  return { kind: 'text', codes, dictionary };
}

export function boxedColumn(values: readonly Value[], owner?: string): BoxedColumn {
  return { kind: 'boxed', values, owner };
}

/** The planner has checked the types, so a kernel may say which kind it is given. */
export function asNumbers(column: Column): NumberColumn {
  if (column.kind !== 'numbers') throw new Error(`Expected a column of numbers, not ${column.kind}.`);
  return column;
}

export function asText(column: Column): TextColumn {
  if (column.kind !== 'text') throw new Error(`Expected a column of text, not ${column.kind}.`);
  return column;
}

export function asBoxed(column: Column): BoxedColumn {
  if (column.kind !== 'boxed') throw new Error(`Expected a boxed column, not ${column.kind}.`);
  return column;
}

export function lengthOf(column: Column): number {
  return column.kind === 'text' ? column.codes.length : column.values.length;
}

export function valueAt(column: Column, row: number): Value {
  switch (column.kind) {
    case 'numbers':
      return column.nulls?.[row] ? null : column.values[row];
    case 'text':
      return column.codes[row] === NULL_CODE ? null : column.dictionary.string(column.codes[row]);
    case 'boxed':
      return column.values[row];
  }
}

export function valuesOf(column: Column): Value[] {
  const values: Value[] = new Array(lengthOf(column));
  for (let row = 0; row < values.length; row++) values[row] = valueAt(column, row);
  return values;
}

/**
 * Like {@link valuesOf}, and quicker for plain text, whose strings are cut from one long string. Each keeps all of
 * that alive, so they are for work that keeps either none of them or all.
 */
export function slicedValuesOf(column: Column): Value[] {
  if (column.kind !== 'text' || !column.dictionary.plain) return valuesOf(column);
  const { codes, dictionary } = column;
  const { starts, words } = dictionary;
  let [from, to, used] = [words.length, 0, 0];
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] === NULL_CODE) continue;
    const start = starts[codes[row]];
    const size = entryWords(words[start]);
    from = Math.min(from, start);
    to = Math.max(to, start + size);
    used += size;
  }
  if (used === 0 || to - from > Math.min(8 * used, 1 << 24)) return valuesOf(column);
  const all = decodeAscii(dictionary.asBytes(), from * 4, to * 4);
  const values: Value[] = new Array(codes.length);
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
    const start = (starts[code] + 1 - from) * 4;
    values[row] =
      code !== NULL_CODE && dictionary.isAscii(code)
        ? all.slice(start, start + words[starts[code]])
        : valueAt(column, row);
  }
  return values;
}

/** A 1 for each NULL, or nothing where there is surely none. */
export function nullsOf(column: Column): Uint8Array | undefined {
  if (column.kind === 'numbers') return column.nulls;
  const first = column.kind === 'text' ? column.codes.indexOf(NULL_CODE) : column.values.indexOf(null);
  if (first < 0) return undefined;
  const nulls = new Uint8Array(lengthOf(column));
  for (let row = first; row < nulls.length; row++) {
    if (column.kind === 'text' ? column.codes[row] === NULL_CODE : column.values[row] === null) nulls[row] = 1;
  }
  return nulls;
}

/** The rows that are NULL in either. */
export function eitherNull(a: Uint8Array | undefined, b: Uint8Array | undefined): Uint8Array | undefined {
  if (!a || !b) return a ?? b;
  const nulls = new Uint8Array(a.length);
  for (let row = 0; row < nulls.length; row++) nulls[row] = a[row] | b[row];
  return nulls;
}

/** A column of `values`, which must be of `type`. A `true` or `false` is taken as 1 or 0. */
export function columnOf(type: Type, values: readonly Value[], dictionary?: Dictionary): Column {
  const kind = storageOf(type);
  if (kind === 'boxed') return boxedColumn(values);
  if (kind === 'text') {
    const text = textColumn(new Int32Array(values.length), dictionary ?? new Dictionary());
    for (let row = 0; row < values.length; row++) {
      if (values[row] !== null) text.codes[row] = text.dictionary.codeOfString(values[row] as string);
    }
    return text;
  }
  const numbers = new Float64Array(values.length);
  let nulls: Uint8Array | undefined;
  for (let row = 0; row < values.length; row++) {
    if (values[row] !== null) numbers[row] = values[row] as number;
    else {
      nulls ??= new Uint8Array(values.length);
      nulls[row] = 1;
    }
  }
  return numberColumn(numbers, nulls);
}

/** One value, `length` times. */
export function constantColumn(type: Type, value: Value, length: number): Column {
  const one = columnOf(type, [value]);
  switch (one.kind) {
    case 'numbers':
      return numberColumn(new Float64Array(length).fill(one.values[0]), one.nulls && new Uint8Array(length).fill(1));
    case 'text':
      return textColumn(new Int32Array(length).fill(one.codes[0]), one.dictionary);
    case 'boxed':
      return boxedColumn(new Array(length).fill(value));
  }
}

/** A column of numbers with each that is not NULL changed. */
export function mapNumbers(column: Column, change: (value: number, row: number) => number): Column {
  const { values, nulls } = asNumbers(column);
  const out = new Float64Array(values.length);
  for (let row = 0; row < out.length; row++) if (!nulls?.[row]) out[row] = change(values[row], row);
  return numberColumn(out, nulls);
}
