import { grown } from '../../data/arrays';
import type { BufferPool } from '../../data/buffer-pool';
import { type Column, textColumn } from '../../data/column';
import { Dictionary, NULL_CODE } from '../../data/dictionary';
import { FieldCache } from '../kernels/field-cache';
import { type Cells, textOf } from './cells';
import type { Rows } from './rows';
import { QUOTE } from './separators';

/** Besides these, an alias is one more than the code that it stands for. */
const ITSELF = 0;
const UNRESOLVED = -1;

/**
 * Reads a column as text. Cells go into the dictionary as they are spelled. The few that mean other text (doubled
 * quotes, decomposed accents, words for NULL) are found once each, as they enter it, and given an alias.
 */
export class TextReader {
  private readonly nulls: readonly string[];
  private readonly trim: boolean;
  private readonly dictionaryBytes: number;
  private readonly cache: FieldCache;
  private dictionary = new Dictionary();
  /** Two for each code: for the cell bare, and in quotes. */
  private aliases = new Int32Array(0);

  constructor(nulls: readonly string[], trim: boolean, dictionaryBytes: number, bufferPool: BufferPool) {
    this.cache = new FieldCache(bufferPool);
    this.nulls = nulls;
    this.trim = trim;
    this.dictionaryBytes = dictionaryBytes;
  }

  read(rows: Rows, column: number): Column {
    if (this.dictionary.bytes > this.dictionaryBytes) {
      [this.dictionary, this.aliases] = [new Dictionary(), new Int32Array(0)];
      this.cache.clear();
    }
    if (this.dictionary.size === 1) for (const text of this.nulls) this.codeOf(text);
    return textColumn(
      this.cache.codes(rows, column, (missed) => this.codesOf(rows.locate(column, missed))),
      this.dictionary,
    );
  }

  /** Whether `text` is among the cells that the dictionary still holds. */
  hasRead(text: string): boolean {
    const wanted = new Dictionary();
    return !this.nulls.includes(text) && this.dictionary.codeOfEntry(wanted, wanted.codeOfString(text), false) > 0;
  }

  close(): void {
    this.cache.clear();
  }

  private codesOf(cells: Cells): Int32Array {
    const { dictionary } = this;
    const { bytes, view, starts, ends, quoted, count } = cells;
    const codes = new Int32Array(count);
    for (let cell = 0; cell < count; cell++) {
      if (starts[cell] === ends[cell] && quoted[cell] === 0) continue;
      const known = dictionary.size;
      const code = dictionary.codeOfBytes(view, starts[cell], ends[cell]);
      if (code === known && !isPlain(bytes, starts[cell], ends[cell])) this.markUnresolved(code);
      const slot = code * 2 + quoted[cell];
      let alias = slot < this.aliases.length ? this.aliases[slot] : ITSELF;
      if (alias === UNRESOLVED) {
        alias = this.aliasOf(textOf(cells, cell), quoted[cell] === 0);
        this.aliases[slot] = alias;
      }
      codes[cell] = alias === ITSELF ? code : alias - 1;
    }
    return codes;
  }

  private aliasOf(spelled: string, bare: boolean): number {
    const text = (bare && this.trim ? spelled.trim() : spelled).normalize('NFC');
    if ((bare && text === '') || this.nulls.includes(text)) return NULL_CODE + 1;
    return text !== spelled || (!bare && text.includes('"')) ? this.codeOf(text) + 1 : ITSELF;
  }

  /** Adds text that came from no cell, and so has yet to be looked at as one. */
  private codeOf(text: string): number {
    const known = this.dictionary.size;
    const code = this.dictionary.codeOfString(text);
    if (code === known) this.markUnresolved(code);
    return code;
  }

  private markUnresolved(code: number): void {
    this.aliases = grown(this.aliases, code * 2 + 2).fill(UNRESOLVED, code * 2, code * 2 + 2);
  }
}

/** Whether a cell is ASCII with no quote. */
function isPlain(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] === QUOTE || bytes[at] > 127) return false;
  return true;
}
