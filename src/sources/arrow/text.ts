import { grown } from '../../data/arrays';
import type { Column } from '../../data/column';
import { columnOf, textColumn } from '../../data/column';
import type { Dictionary } from '../../data/dictionary';
import { TEXT } from '../../data/types/type';
import { decodeText } from '../../data/utf8';
import { escapedBytes, isUtf8, uuidText } from '../binary-text';
import { type ArrowArray, type ArrowType, integersOf, itemsOf, nullsIn } from './layout';

/** A view holds a value of up to so many bytes itself. */
const INLINE_BYTES = 12;

/** The bytes of each row of a column of text or binary values. */
export function piecesOf(type: ArrowType, array: ArrowArray, from: number, to: number): (Uint8Array | null)[] {
  const nulls = nullsIn(array, from, to);
  const { values, variadic = [] } = array;
  const offsets = array.offsets && integersOf(array.offsets, type, from, to + 1);
  return Array.from({ length: to - from }, (_, i) => {
    if (nulls?.[i]) return null;
    const row = from + i;
    if (type.kind === 'fixedBinary') return itemsOf(Uint8Array, values, row * type.size, (row + 1) * type.size);
    if (offsets) return itemsOf(Uint8Array, values, offsets[i], offsets[i + 1]);
    const [length, , buffer, start] = itemsOf(Int32Array, values, 4 * row, 4 * row + 4);
    if (length > INLINE_BYTES) return itemsOf(Uint8Array, variadic[buffer], start, start + length);
    return itemsOf(Uint8Array, values, 16 * row + 4, 16 * row + 4 + length);
  });
}

export function readText(type: ArrowType, array: ArrowArray, from: number, to: number, dictionary: Dictionary): Column {
  if (type.kind === 'utf8') return readUtf8(type, array, from, to, dictionary);
  const textOf = (bytes: Uint8Array): string => {
    if (type.extension === 'arrow.uuid') return uuidText(bytes);
    return isUtf8(bytes, 0, bytes.length) ? decodeText(bytes, 0, bytes.length) : escapedBytes(bytes);
  };
  const texts = piecesOf(type, array, from, to).map((bytes) => bytes && textOf(bytes));
  return columnOf(TEXT, texts, dictionary);
}

/** The usual layout, for which no string is made. */
function readUtf8(type: ArrowType, array: ArrowArray, from: number, to: number, dictionary: Dictionary): Column {
  const nulls = nullsIn(array, from, to);
  const offsets = integersOf(array.offsets, type, from, to + 1);
  const first = offsets[0];
  const text = itemsOf(Uint8Array, array.values, first, offsets[to - from]);
  // A dictionary reads whole words, so it needs room after the last value.
  const hasRoom = text.byteOffset + text.length + 4 <= text.buffer.byteLength;
  const bytes = hasRoom ? text : grown(text, text.length + 4);
  const view = new DataView(bytes.buffer, bytes.byteOffset, text.length + 4);
  const codes = new Int32Array(to - from);
  for (let row = 0, unseen = dictionary.size; row < codes.length; row++) {
    if (nulls !== undefined && nulls[row] === 1) continue;
    const start = offsets[row] - first;
    const end = offsets[row + 1] - first;
    if (start < 0 || end < start || end > text.length) throw new Error('its offsets are out of order');
    codes[row] = dictionary.codeOfBytes(view, start, end);
    if (codes[row] !== unseen) continue;
    if (!dictionary.isAscii(unseen++) && !isUtf8(bytes, start, end)) throw new Error('its text is not UTF-8');
  }
  return textColumn(codes, dictionary);
}
