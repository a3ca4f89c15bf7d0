import { type BoxedColumn, type Column, type NumberColumn, textColumn } from './column';
import type { Rests } from './dates';
import { restoreRests, restsIn } from './dates';
import { Dictionary, type DictionaryData } from './dictionary';

/** A column as plain data, which survives a structured clone. */
export type ColumnData =
  | NumberColumn
  | (BoxedColumn & { readonly rests?: Rests })
  | { readonly kind: 'text'; readonly codes: Int32Array; readonly dictionary: DictionaryData };

export function dataOf(column: Column): ColumnData {
  if (column.kind === 'boxed') return { ...column, rests: restsIn(column.values) };
  return column.kind === 'text' ? { ...column, dictionary: column.dictionary.data } : column;
}

export function columnFrom(data: ColumnData): Column {
  if (data.kind === 'boxed') restoreRests(data.rests);
  return data.kind === 'text' ? textColumn(data.codes, new Dictionary(data.dictionary)) : data;
}

type ColumnArray = Float64Array | Int32Array | Uint8Array;

/** The same column with each of its typed arrays replaced. */
function mapArrays(data: ColumnData, change: <T extends ColumnArray>(array: T) => T): ColumnData {
  if (data.kind === 'boxed') return data;
  if (data.kind === 'numbers') return { ...data, values: change(data.values), nulls: data.nulls && change(data.nulls) };
  const { words, starts, hashes, plain } = data.dictionary;
  const codes = change(data.codes);
  return {
    ...data,
    codes,
    dictionary: { words: change(words), starts: change(starts), hashes: change(hashes), plain },
  };
}

function padded(array: ColumnArray): number {
  return Math.ceil(array.byteLength / 8) * 8;
}

/** The room that a column's typed arrays take in a buffer. */
export function arrayBytes(data: ColumnData): number {
  let bytes = 0;
  mapArrays(data, (array) => {
    bytes += padded(array);
    return array;
  });
  return bytes;
}

/** Copies the typed arrays of columns into one new buffer. */
export function inOneBuffer(
  columns: readonly ColumnData[],
  Buffer: new (bytes: number) => ArrayBufferLike,
): ColumnData[] {
  const buffer = new Buffer(columns.reduce((sum, column) => sum + arrayBytes(column), 0));
  let at = 0;
  return columns.map((column) =>
    mapArrays(column, (array) => {
      const copy = new (array.constructor as new (...args: unknown[]) => typeof array)(buffer, at, array.length);
      copy.set(array);
      at += padded(array);
      return copy;
    }),
  );
}
