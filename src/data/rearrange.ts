import { grown } from './arrays';
import { boxedColumn, type Column, lengthOf, numberColumn, type TextColumn, textColumn } from './column';
import { type Dictionary, NULL_CODE } from './dictionary';
import type { Value } from './types/type';

/** Rows `from` to `to`, without copying typed arrays. */
export function slice(column: Column, from: number, to: number): Column {
  if (from === 0 && to === lengthOf(column)) return column;
  switch (column.kind) {
    case 'numbers':
      return numberColumn(column.values.subarray(from, to), column.nulls?.subarray(from, to));
    case 'text':
      return textColumn(column.codes.subarray(from, to), column.dictionary);
    case 'boxed':
      return boxedColumn(column.values.slice(from, to), column.owner);
  }
}

/** The given rows, in the given order. Row -1 gives NULL. */
export function take(column: Column, rows: Int32Array): Column {
  if (column.kind === 'text') return textColumn(takeIntegers(column.codes, rows), column.dictionary);
  if (column.kind === 'boxed') {
    const values: Value[] = new Array(rows.length);
    for (let i = 0; i < rows.length; i++) values[i] = rows[i] < 0 ? null : column.values[rows[i]];
    return boxedColumn(values, column.owner);
  }
  const { values, nulls } = column;
  const taken = new Float64Array(rows.length);
  if (!nulls && takeNumbers(values, rows, taken)) return numberColumn(taken);
  let takenNulls: Uint8Array | undefined;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (row >= 0 && (nulls === undefined || nulls[row] === 0)) taken[i] = values[row];
    else {
      takenNulls ??= new Uint8Array(rows.length);
      takenNulls[i] = 1;
    }
  }
  return numberColumn(taken, takenNulls);
}

/** The usual case in a loop of its own. It gives up, and returns false, at a row that is -1. */
function takeNumbers(values: Float64Array, rows: Int32Array, taken: Float64Array): boolean {
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] < 0) return false;
    taken[i] = values[rows[i]];
  }
  return true;
}

/** Like {@link take}, for codes and group ids. Row -1 gives 0. */
export function takeIntegers(integers: Int32Array, rows: Int32Array): Int32Array {
  const taken = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) if (rows[i] >= 0) taken[i] = integers[rows[i]];
  return taken;
}

/** Translates codes of any dictionary into codes of one, looking each distinct entry up once. */
export class Recoder {
  readonly dictionary: Dictionary;
  private source: Dictionary | undefined;
  /** By the source's code, one more than ours; 0 until it is looked up. */
  private known = new Int32Array(0);

  constructor(dictionary: Dictionary) {
    this.dictionary = dictionary;
  }

  /** With `add` off, text that is not in the dictionary gives -1. */
  recode({ codes, dictionary }: TextColumn, add = true): Int32Array {
    if (dictionary.plain) {
      const found = new Int32Array(codes.length);
      for (let row = 0; row < codes.length; row++)
        found[row] = this.dictionary.codeOfEntry(dictionary, codes[row], add);
      return found;
    }
    if (dictionary !== this.source) [this.source, this.known] = [dictionary, new Int32Array(dictionary.size)];
    this.known = grown(this.known, dictionary.size);
    const { known } = this;
    const recoded = new Int32Array(codes.length);
    for (let row = 0; row < codes.length; row++) {
      const code = codes[row];
      if (known[code] === 0) known[code] = this.dictionary.codeOfEntry(dictionary, code, add) + 1;
      recoded[row] = known[code] - 1;
    }
    return recoded;
  }
}

/** All zeros between calls. Sharing it keeps the cost of `compact` to the rows, however large the dictionary. */
let newCodes = new Int32Array(0);

/** The same text in a dictionary with no unused entry, so that it can be stored or sent by itself. */
export function compact({ codes, dictionary }: TextColumn): TextColumn {
  newCodes = grown(newCodes, dictionary.size);
  const renumbered = newCodes;
  const used = new Int32Array(Math.min(codes.length, dictionary.size));
  const compacted = new Int32Array(codes.length);
  let count = 0;
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
    if (code !== NULL_CODE && renumbered[code] === 0) {
      used[count++] = code;
      renumbered[code] = count;
    }
    compacted[row] = renumbered[code];
  }
  for (let i = 0; i < count; i++) renumbered[used[i]] = 0;
  return textColumn(compacted, dictionary.subset(used.subarray(0, count)));
}
