import type { Memory } from './arrays';
import { sequence } from './arrays';
import type { Column, TextColumn } from './column';
import { asBoxed, asNumbers, asText, boxedColumn, lengthOf, numberColumn, textColumn } from './column';
import { Dictionary, entryWords, NULL_CODE } from './dictionary';
import { Recoder } from './rearrange';
import type { Value } from './types/type';

/** Text with more entries than this is copied row by row, unless it repeats enough to repay looking each entry up. */
const FEW_ENTRIES = 2048;

/**
 * One or more columns of the same type, end to end. With `places`, a permutation, the i-th row of them all is put at
 * `places[i]`: reading in order and writing to a few places at once is far kinder to the cache than `take`. With
 * `memory`, the result lies wholly in memory of that kind, and holds on to nothing else.
 */
export function concat(columns: readonly Column[], places?: Int32Array, memory?: Memory): Column {
  const [first] = columns;
  if (columns.length === 1 && !places && !memory) return first;
  const length = columns.reduce((sum, column) => sum + lengthOf(column), 0);
  if (first.kind === 'text') return concatText(columns.map(asText), length, places, memory);
  let at = 0;
  if (first.kind === 'boxed') {
    const values: Value[] = new Array(length).fill(null);
    for (const part of columns) for (const value of asBoxed(part).values) values[places ? places[at++] : at++] = value;
    return boxedColumn(values, first.owner);
  }
  const joined = memory ? new Float64Array(new memory(8 * length)) : new Float64Array(length);
  let joinedNulls: Uint8Array | undefined;
  for (const { values, nulls } of columns.map(asNumbers)) {
    if (places) scatterNumbers(values, places, at, joined);
    else joined.set(values, at);
    if (nulls) {
      joinedNulls ??= new Uint8Array(new (memory ?? ArrayBuffer)(length));
      for (let i = 0; i < nulls.length; i++) joinedNulls[places ? places[at + i] : at + i] = nulls[i];
    }
    at += values.length;
  }
  return numberColumn(joined, joinedNulls);
}

/** Like {@link concat}, for codes and group ids. */
export function concatIntegers(parts: readonly Int32Array[], places?: Int32Array, memory?: Memory): Int32Array {
  const joined = integers(
    parts.reduce((sum, part) => sum + part.length, 0),
    memory,
  );
  let at = 0;
  for (const part of parts) {
    if (places) scatterIntegers(part, places, at, joined);
    else joined.set(part, at);
    at += part.length;
  }
  return joined;
}

function integers(length: number, memory?: Memory): Int32Array {
  return memory ? new Int32Array(new memory(4 * length)) : new Int32Array(length);
}

function scatterNumbers(values: Float64Array, places: Int32Array, at: number, out: Float64Array): void {
  for (let i = 0; i < values.length; i++) out[places[at + i]] = values[i];
}

function scatterIntegers(values: Int32Array, places: Int32Array, at: number, out: Int32Array): void {
  for (let i = 0; i < values.length; i++) out[places[at + i]] = values[i];
}

function concatText(columns: readonly TextColumn[], length: number, places?: Int32Array, memory?: Memory): TextColumn {
  const dictionaries = [...new Set(columns.map(({ dictionary }) => dictionary))];
  if (dictionaries.length === 1 && !memory) {
    return textColumn(
      concatIntegers(
        columns.map(({ codes }) => codes),
        places,
      ),
      dictionaries[0],
    );
  }
  const entries = dictionaries.reduce((sum, { size }) => sum + size, 0);
  const isLarge = dictionaries.some(({ size }) => size > FEW_ENTRIES) && (memory || 4 * entries > length);
  if (isLarge || dictionaries.some(({ plain }) => plain)) return concatPlain(columns, length, places, memory);
  const recoder = new Recoder(new Dictionary());
  const codes = concatIntegers(
    columns.map((column) => recoder.recode(column)),
    places,
    memory,
  );
  const { words, starts, hashes } = recoder.dictionary.data;
  const own = (array: Int32Array): Int32Array => concatIntegers([array], undefined, memory);
  return textColumn(
    codes,
    new Dictionary({ words: own(words), starts: own(starts), hashes: own(hashes), plain: false }),
  );
}

/** Each row gets an entry of its own, and the entries lie in the order of the result's rows. */
function concatPlain(
  columns: readonly TextColumn[],
  length: number,
  places = sequence(length),
  memory?: Memory,
): TextColumn {
  const [codes, starts, hashes] = [length, length + 1, length + 1].map((size) => integers(size, memory));
  let at = 0;
  for (const column of columns) {
    measureEntries(column, places, at, codes, starts, hashes);
    at += column.codes.length;
  }
  const words = integers(sizesToStarts(starts), memory);
  at = 0;
  for (const column of columns) {
    copyEntries(column, places, at, starts, words);
    at += column.codes.length;
  }
  return textColumn(codes, new Dictionary({ words, starts, hashes, plain: true }));
}

/** Returns the words that all the entries take. */
function sizesToStarts(sizes: Int32Array): number {
  let used = entryWords(0);
  for (let code = 1; code < sizes.length; code++) {
    const size = sizes[code];
    sizes[code] = used;
    used += size;
  }
  return used;
}

function measureEntries(
  column: TextColumn,
  places: Int32Array,
  at: number,
  codes: Int32Array,
  sizes: Int32Array,
  hashes: Int32Array,
): void {
  const {
    codes: own,
    dictionary: { words, starts, hashes: known },
  } = column;
  for (let row = 0; row < own.length; row++) {
    const code = places[at + row] + 1;
    if (own[row] !== NULL_CODE) codes[code - 1] = code;
    sizes[code] = entryWords(words[starts[own[row]]]);
    hashes[code] = known[own[row]];
  }
}

function copyEntries(
  { codes, dictionary }: TextColumn,
  places: Int32Array,
  at: number,
  targets: Int32Array,
  out: Int32Array,
): void {
  const { words, starts } = dictionary;
  for (let row = 0; row < codes.length; row++) {
    const from = starts[codes[row]];
    const to = targets[places[at + row] + 1];
    for (let i = 0, size = entryWords(words[from]); i < size; i++) out[to + i] = words[from + i];
  }
}
