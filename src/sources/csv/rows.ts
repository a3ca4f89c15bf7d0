import { grown } from '../../data/arrays';
import { counted } from '../../data/errors';
import { decodeText } from '../../data/utf8';
import { CR, LF } from '../files/input';
import type { TextWindow } from '../files/window';
import type { Kernels } from '../kernels/kernels';
import type { Cells } from './cells';
import { findSeparators, QUOTE, type Separators, SPACE, type Syntax, TAB } from './separators';

/** What it takes to cut a file into rows and cells. */
export interface Layout extends Syntax {
  readonly width: number;
  /** Whether a row may have one more field, if that is empty. */
  readonly trailing: boolean;
  readonly trim: boolean;
  /** Whether a row with too few fields has NULL for the rest. */
  readonly pads?: boolean;
}

interface BadRow {
  /** In the window. */
  readonly at: number;
  readonly fault: string;
}

/** The separators of a window's whole lines. The last line of a file is given the line end that it may lack. */
export function splitWindow(window: TextWindow, syntax: Syntax, from = 0): Separators {
  const { bytes, length, ended } = window;
  const lacksEnd = ended && length > from && bytes[length - 1] !== LF;
  if (lacksEnd) bytes[length] = LF;
  return findSeparators(bytes.subarray(from, lacksEnd ? length + 1 : length), syntax, ended);
}

/** Whether a stretch holds only spaces, controls and delimiters. */
export function isBlank(bytes: Uint8Array, start: number, end: number, delimiter: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] > SPACE && bytes[at] !== delimiter) return false;
  return true;
}

/** The rows in a window. It is refilled for each window. */
export class Rows {
  count = 0;
  bad: BadRow[] = [];
  /** How many bytes of the window they take up. */
  used = 0;
  /** Present if they can work on these rows. */
  kernels: Kernels | undefined;
  private readonly window: TextWindow;
  private readonly layout: Layout;
  private separators: Int32Array = new Int32Array(0);
  /** By row, the index of the separator before its first field. */
  private firsts: Int32Array = new Int32Array(0);
  /** For the rows that are padded, by their item in `firsts`: how many fields they have. */
  private readonly short = new Map<number, number>();
  private starts = new Int32Array(0);
  private ends = new Int32Array(0);
  private quoted = new Uint8Array(0);

  constructor(window: TextWindow, layout: Layout) {
    this.window = window;
    this.layout = layout;
  }

  /** Takes the lines that start in the first `limit` bytes of the window. */
  fill(limit: number): void {
    const { delimiter, width } = this.layout;
    const { count, ends, lines, unclosed, kernels } = splitWindow(this.window, this.layout);
    [this.separators, this.firsts, this.kernels, this.bad] = [ends, lines, kernels, []];
    let line = kernels?.run.countUsualLines(count, Math.min(limit, this.window.length), width, delimiter) ?? 0;
    let rows = line;
    this.short.clear();
    // The lines that are rows move down in place.
    for (; line < count && ends[lines[line]] + 1 < limit; line++) {
      if (this.isRow(lines[line], lines[line + 1], unclosed.size > 0 ? unclosed.get(line) : undefined))
        lines[rows++] = lines[line];
    }
    this.count = rows;
    if (this.short.size > 0) this.kernels = undefined;
    this.used = Math.min(ends[lines[line]] + 1, this.window.length);
  }

  /** Finds the cells of a column, in the given rows or in all. */
  locate(column: number, rows?: Int32Array): Cells {
    const count = rows?.length ?? this.count;
    this.starts = grown(this.starts, count);
    this.ends = grown(this.ends, count);
    this.quoted = grown(this.quoted, count);
    const { separators, firsts, starts, ends, quoted } = this;
    const { bytes, view, offset } = this.window;
    for (let cell = 0; cell < count; cell++) {
      const field = firsts[rows ? rows[cell] : cell] + column;
      const start = separators[field] + 1;
      const end = separators[field + 1];
      starts[cell] = start;
      ends[cell] = end;
      quoted[cell] = 0;
      if (start < end && (bytes[start] <= QUOTE || bytes[end - 1] <= SPACE))
        this.strip(cell, start, bytes[end - 1] === CR ? end - 1 : end);
    }
    for (let cell = 0; this.short.size > 0 && cell < count; cell++) {
      if (column >= (this.short.get(firsts[rows ? rows[cell] : cell]) ?? Infinity))
        starts[cell] = ends[cell] = quoted[cell] = 0;
    }
    return { count, bytes, view, offset, starts, ends, quoted, escapeMark: this.layout.escapeMark };
  }

  /** The start of a row that spans lines, each of which would be a whole row if quotes were ordinary characters. */
  findJoined(): number | undefined {
    const { delimiter, quote, width } = this.layout;
    const bytes = this.window.bytes.subarray(0, this.used);
    if (!quote || width === 1 || this.short.size > 0 || !bytes.includes(QUOTE)) return undefined;
    for (let row = 0; row < this.count; row++) {
      const start = this.separators[this.firsts[row]] + 1;
      const record = bytes.subarray(start, this.separators[this.firsts[row] + width]);
      if (!record.includes(LF)) continue;
      const lines = decodeText(record, 0, record.length).split('\n');
      if (lines.every((line) => line.split(String.fromCharCode(delimiter)).length === width)) return start;
    }
    return undefined;
  }

  /** Leaves out the given rows. */
  drop(rows: ReadonlySet<number>): void {
    const kept = this.firsts.subarray(0, this.count).filter((_, row) => !rows.has(row));
    this.firsts.set(kept);
    this.count = kept.length;
  }

  private strip(cell: number, from: number, to: number): void {
    const { bytes } = this.window;
    let start = from;
    let end = to;
    while (start < end && (bytes[start] === SPACE || bytes[start] === TAB)) start++;
    while (start < end && (bytes[end - 1] === SPACE || bytes[end - 1] === TAB)) end--;
    const quotes = this.layout.quote && bytes[start] === QUOTE && bytes[end - 1] === QUOTE && end - start > 1 ? 1 : 0;
    const trims = quotes === 1 || this.layout.trim;
    this.starts[cell] = trims ? start + quotes : from;
    this.ends[cell] = trims ? end - quotes : to;
    this.quoted[cell] = quotes;
  }

  private isRow(first: number, last: number, unclosed: number | undefined): boolean {
    const { separators } = this;
    const { bytes } = this.window;
    const { delimiter, quote, width, trailing } = this.layout;
    const start = separators[first] + 1;
    const end = separators[last];
    const fields = last - first;
    if (unclosed !== undefined) {
      this.bad.push({ at: unclosed, fault: UNCLOSED + this.optionFor(start, end, width) });
      return false;
    }
    if (isBlank(bytes, start, end, delimiter)) return false;
    if (fields === width) return true;
    if (trailing && fields === width + 1) {
      const extra = separators[last - 1] + 1;
      const emptyQuotes = quote && bytes[extra] === QUOTE && bytes[extra + 1] === QUOTE;
      if (isBlank(bytes, emptyQuotes ? extra + 2 : extra, end, delimiter)) return true;
    }
    if (this.layout.pads && fields < width) return Boolean(this.short.set(first, fields));
    this.bad.push({
      at: start,
      fault: `the row has ${counted(fields, 'field')}, not ${width}${this.optionFor(start, end, fields)}`,
    });
    return false;
  }

  /** Names the option that a bad row seems to need. */
  private optionFor(start: number, end: number, fields: number): string {
    const line = decodeText(this.window.bytes, start, Math.min(end, start + 10_000));
    if (/\\["|,;\t]/.test(line) && !this.layout.escapeMark)
      return '. If a backslash escapes what follows it, set the escape option (--escape) to one';
    if (/^[#%]/.test(line)) return `. If it is a comment, set the comment option (--comment) to "${line[0]}"`;
    return fields < this.layout.width ? ". If the rest are NULL, set onBadRow to 'pad' (--on-bad-row pad)" : '';
  }
}

export const UNCLOSED =
  'a quote opens a field and is never closed (quote: false, or --no-quote, makes quotes plain text)';
