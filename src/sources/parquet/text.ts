import { grown } from '../../data/arrays';
import { BATCH_ROWS } from '../../data/batch';
import { BufferPool } from '../../data/buffer-pool';
import { type Column, textColumn } from '../../data/column';
import { Dictionary } from '../../data/dictionary';
import { takeIntegers } from '../../data/rearrange';
import { TextEncoding } from '../../data/text-encoding';
import { escapedBytes, isUtf8 } from '../binary-text';
import { FieldCache } from '../kernels/field-cache';
import { type Kernels, loadKernels } from '../kernels/kernels';
import { endOf, viewOf } from './encodings';
import type { Leaf } from './fields';

/** The cache pads with this byte, so it would take a value that ends in it for a shorter one. */
const PADDING = 0xff;

/** Reads the text of one leaf. Successive pages share a dictionary, so that a key keeps its code. */
export class PageText {
  dictionary = new Dictionary();
  private readonly encoding: TextEncoding;
  private readonly cache = new FieldCache(new BufferPool({ on: true }));

  constructor(dictionaryBytes: number) {
    this.encoding = new TextEncoding(dictionaryBytes);
  }

  /** Called before each page, with the arguments of `TextEncoding.next`. */
  begin(rows: number, distinct: number): void {
    const dictionary = this.encoding.next(rows, distinct);
    if (dictionary !== this.dictionary) this.cache.clear();
    this.dictionary = dictionary;
  }

  read(page: Uint8Array, count: number, { width, meaning }: Leaf): Column {
    // A dictionary reads whole words, so it needs room after the last value.
    const hasRoom = page.byteOffset + page.length + 4 <= page.buffer.byteLength;
    const bytes = hasRoom
      ? new Uint8Array(page.buffer, page.byteOffset, page.length + 4)
      : grown(page, page.length + 4);
    if (this.dictionary.plain) this.dictionary.reserve((page.length >> 2) + (width ? 2 : 1) * count + 2, count + 1);
    const view = viewOf(bytes);
    const codes = new Int32Array(count);
    const [starts, ends] = [0, 1].map(() => new Int32Array(Math.min(count, BATCH_ROWS)));
    for (let from = 0, end = 0; from < count; from += BATCH_ROWS) {
      const rows = Math.min(BATCH_ROWS, count - from);
      for (let i = 0; i < rows; i++) {
        starts[i] = width ? end : end + 4;
        ends[i] = end = width ? end + width : endOf(view, end, page.length);
      }
      const fields = { kernels: this.dictionary.plain ? undefined : layOut(bytes, starts, ends, rows), count: rows };
      const codesOf = (missed?: Int32Array): Int32Array => {
        const [first, last] = [starts, ends].map((all) => (missed ? takeIntegers(all, missed) : all.subarray(0, rows)));
        return this.codesOf(bytes, first, last, meaning.kind === 'binary');
      };
      codes.set(this.cache.codes(fields, 0, codesOf), from);
    }
    return textColumn(codes, this.dictionary);
  }

  close(): void {
    this.cache.clear();
  }

  private codesOf(bytes: Uint8Array, starts: Int32Array, ends: Int32Array, binary: boolean): Int32Array {
    const { dictionary } = this;
    const escaped: [row: number, text: string][] = [];
    for (let i = 0; binary && i < starts.length; i++) {
      if (isUtf8(bytes, starts[i], ends[i])) continue;
      escaped.push([i, escapedBytes(bytes.subarray(starts[i], ends[i]))]);
      starts[i] = -1;
    }
    let unseen = dictionary.size;
    const codes = dictionary.codesOfBytes(viewOf(bytes), starts, ends, starts.length);
    for (let i = 0; unseen < dictionary.size; i++) {
      if (codes[i] !== unseen) continue;
      if (!dictionary.isAscii(unseen) && !isUtf8(bytes, starts[i], ends[i])) throw new Error('its text is not UTF-8');
      unseen++;
    }
    for (const [row, text] of escaped) codes[row] = dictionary.codeOfString(text);
    return codes;
  }
}

/** Gives the values to the kernels as a column of fields, if they can take them. */
function layOut(bytes: Uint8Array, starts: Int32Array, ends: Int32Array, rows: number): Kernels | undefined {
  const text = bytes.subarray(starts[0], ends[rows - 1]);
  const kernels = loadKernels(text.length);
  if (!kernels || text.length > kernels.mostBytes) return undefined;
  kernels.setText(text);
  for (let row = 0; row < rows; row++) {
    if (bytes[ends[row] - 1] === PADDING) return undefined;
    kernels.lines[row] = 2 * row;
    kernels.ends[2 * row] = starts[row] - starts[0] - 1;
    kernels.ends[2 * row + 1] = ends[row] - starts[0];
  }
  return kernels;
}
