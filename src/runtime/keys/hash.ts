import { avalanche, mix } from '../../data/arrays';
import type { Batch } from '../../data/batch';
import { asText, type BoxedColumn, type Column, columnOf, type NumberColumn, type TextColumn } from '../../data/column';
import { TEXT } from '../../data/types/type';
import { identityText } from '../../data/values';

const double = new Float64Array(1);
const words = new Int32Array(double.buffer);

/** Two patterns of bits that are both NaNs, so no number has them. */
const [NAN_WORD, NULL_WORD] = [0x7ff80000, 0x7ff80001];

/** The two words of a number as a key: -0 is 0, and all NaNs are one. The array is reused. */
export function wordsOf(value: number | null): Int32Array {
  if (value !== null && !Number.isNaN(value)) double[0] = value + 0;
  else [words[0], words[1]] = [0, value === null ? NULL_WORD : NAN_WORD];
  return words;
}

/** The inverse of {@link wordsOf}, for `count` keys end to end. */
export function numbersOf(keys: Int32Array, count: number): NumberColumn {
  let nulls: Uint8Array | undefined;
  for (let id = 0; id < count && !nulls; id++) {
    if (keys[2 * id + 1] !== NULL_WORD) continue;
    nulls = new Uint8Array(count);
    nulls[id] = 1;
  }
  return { kind: 'numbers', values: new Float64Array(keys.slice(0, 2 * count).buffer), nulls };
}

/** Boxed values as text that is equal where they are. */
export function identities({ values }: BoxedColumn): TextColumn {
  const texts = values.map((value) => (value === null ? null : identityText(value)));
  return asText(columnOf(TEXT, texts));
}

/** A hash of each row's values alone. Each `seed` gives other hashes. */
export function hashRows(keys: Batch, seed: number): Int32Array {
  const hashes = new Int32Array(keys.length).fill(avalanche(seed + 1));
  for (const column of keys.columns) mixColumn(hashes, column, seed);
  for (let row = 0; row < hashes.length; row++) hashes[row] = avalanche(hashes[row]);
  return hashes;
}

/** Spreads rows over `count` partitions by the high bits of their hashes. */
export function hashPartitions(keys: Batch, count: number, seed: number): Int32Array {
  const hashes = hashRows(keys, seed);
  for (let row = 0; row < hashes.length; row++) hashes[row] = ((hashes[row] >>> 16) * count) >>> 16;
  return hashes;
}

function mixColumn(hashes: Int32Array, column: Column, seed: number): void {
  if (column.kind === 'numbers') mixNumbers(hashes, column);
  else (seed < 2 ? mixText : mixCharacters)(hashes, column.kind === 'text' ? column : identities(column));
}

function mixNumbers(hashes: Int32Array, { values, nulls }: NumberColumn): void {
  for (let row = 0; row < hashes.length; row++) {
    const value = values[row];
    if (nulls !== undefined && nulls[row] === 1) hashes[row] = mix(hashes[row], NULL_WORD);
    else if ((value | 0) === value) hashes[row] = mix(hashes[row], value | 0);
    else {
      const key = wordsOf(value);
      hashes[row] = mix(mix(hashes[row], key[0]), key[1]);
    }
  }
}

function mixText(hashes: Int32Array, { codes, dictionary }: TextColumn): void {
  const known = dictionary.hashes;
  for (let row = 0; row < hashes.length; row++) hashes[row] = mix(hashes[row], known[codes[row]]);
}

/** No seed parts texts whose stored hashes are equal, as those of NULL and '' are. So later splits read the text. */
function mixCharacters(hashes: Int32Array, { codes, dictionary }: TextColumn): void {
  for (let row = 0; row < hashes.length; row++) {
    const text = codes[row] === 0 ? '' : dictionary.string(codes[row]);
    let hash = mix(hashes[row], codes[row] === 0 ? NULL_WORD : text.length);
    for (let i = 0; i < text.length; i++) hash = mix(hash, text.charCodeAt(i));
    hashes[row] = hash;
  }
}
