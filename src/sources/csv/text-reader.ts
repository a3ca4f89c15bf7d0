import { grown } from '../../data/arrays';
import type { BufferPool } from '../../data/buffer-pool';
import { type Column, textColumn } from '../../data/column';
import { Dictionary, NULL_CODE } from '../../data/dictionary';
import { TextEncoding } from '../../data/text-encoding';
import { FieldCache } from '../kernels/field-cache';
import { type Cells, textOf } from './cells';
import type { Layout, Rows } from './rows';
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
  private readonly escapeMark: number | undefined;
  private readonly name: string;
  /** Whether a cell that is in no dictionary any more was the column's own name. */
  private sawName = false;
  private readonly encoding: TextEncoding;
  private readonly cache: FieldCache;
  private dictionary = new Dictionary();
  /** Two for each code: for the cell bare, and in quotes. */
  private aliases = new Int32Array(0);

  constructor(
    name: string,
    nulls: readonly string[],
    { trim, escapeMark }: Layout,
    dictionaryBytes: number,
    bufferPool: BufferPool,
  ) {
    this.cache = new FieldCache(bufferPool);
    this.nulls = nulls;
    this.trim = trim;
    this.escapeMark = escapeMark;
    this.encoding = new TextEncoding(dictionaryBytes);
    this.name = name;
  }

  read(rows: Rows, column: number): Column {
    const dictionary = this.encoding.next(rows.count);
    if (dictionary !== this.dictionary) {
      this.sawName = this.hasReadName();
      [this.dictionary, this.aliases] = [dictionary, new Int32Array(0)];
      this.cache.clear();
    }
    if (dictionary.plain) return this.readPlain(rows, column);
    if (this.dictionary.size === 1) for (const text of this.nulls) this.codeOf(text);
    return textColumn(
      this.cache.codes(rows, column, (missed) => this.codesOf(rows.locate(column, missed))),
      this.dictionary,
    );
  }

  /** Whether a cell was the column's own name. */
  hasReadName(): boolean {
    return this.sawName || (!this.nulls.includes(this.name) && this.dictionary.has(this.name));
  }

  close(): void {
    this.cache.clear();
  }

  /** Copies the cells as they are spelled, and then reads again those that may mean something else. */
  private readPlain(rows: Rows, column: number): Column {
    const { nulls, name } = this;
    const short = Math.max(0, ...nulls.map(({ length }) => length));
    const copied = this.escapeMark ? undefined : rows.kernels?.plainText(column, rows.count, QUOTE, short);
    const { codes, dictionary } = copied ?? textColumn(new Int32Array(rows.count), this.dictionary);
    const cells = rows.locate(column, copied?.unusual);
    for (let cell = 0; cell < cells.count; cell++) {
      const [row, start, end] = [copied ? copied.unusual[cell] : cell, cells.starts[cell], cells.ends[cell]];
      codes[row] = start === end && !cells.quoted[cell] ? NULL_CODE : dictionary.codeOfBytes(cells.view, start, end);
      if (codes[row] === NULL_CODE || (end - start > short && this.isLiteral(dictionary, codes[row]))) continue;
      const text = this.meaningOf(textOf(cells, cell), cells.quoted[cell] === 0);
      codes[row] = text === null ? NULL_CODE : dictionary.codeOfString(text);
    }
    this.sawName ||= !nulls.includes(name) && dictionary.has(name);
    return textColumn(codes, dictionary);
  }

  /** Whether a cell surely means what it spells. */
  private isLiteral(dictionary: Dictionary, code: number): boolean {
    return dictionary.isAscii(code, QUOTE) && (!this.escapeMark || dictionary.isAscii(code, this.escapeMark));
  }

  private meaningOf(spelled: string, bare: boolean): string | null {
    const text = (bare && this.trim ? spelled.trim() : spelled).normalize('NFC');
    return (bare && text === '') || this.nulls.includes(text) ? null : text;
  }

  private codesOf(cells: Cells): Int32Array {
    const { dictionary } = this;
    const { view, starts, ends, quoted, count } = cells;
    const codes = new Int32Array(count);
    for (let cell = 0; cell < count; cell++) {
      if (starts[cell] === ends[cell] && quoted[cell] === 0) continue;
      const known = dictionary.size;
      const code = dictionary.codeOfBytes(view, starts[cell], ends[cell]);
      if (code === known && !this.isLiteral(dictionary, code)) this.markUnresolved(code);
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
    const text = this.meaningOf(spelled, bare);
    if (text === null) return NULL_CODE + 1;
    return text !== spelled || this.escapeMark || (!bare && text.includes('"')) ? this.codeOf(text) + 1 : ITSELF;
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
