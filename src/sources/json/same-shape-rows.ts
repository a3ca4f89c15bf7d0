import { type Kernels, loadKernels } from '../kernels/kernels';
import { stringBetween } from './parse';
import { Byte, Fault, type Scanner } from './scanner';
import type { JsonText } from './text';

/** What a key's values must be, unless they are null, for the kernels to take them. */
const USES = { any: 0, text: 1, number: 2 };
export type Use = keyof typeof USES;

/** Fewer rows than this do not repay a batch of their own. */
const LEAST_ROWS = 32;

/** Who wants the values of an object's keys. */
export interface Wants {
  /** Nothing if the key is unwanted. */
  takerOf(key: string): Taker | undefined;
}

/** Who takes the values of one key: either the values themselves, or some members of theirs. With neither, rows are read one by one. */
export interface Taker {
  readonly use?: Use;
  readonly members?: Wants;
  putAll?(rows: SameShapeRows, column: number): void;
}

/**
 * A run of rows that repeat the first but for their values, as nearly all rows do. The kernels check them, and lay
 * their values out as they do the cells of CSV. It is valid until the kernels are next used on this thread.
 */
export class SameShapeRows {
  readonly kernels: Kernels;
  readonly scanner: Scanner;
  readonly count: number;

  readonly columns: ReadonlyMap<Taker, number>;
  /** Where in the scanner's bytes the kernels' text starts. */
  private readonly origin: number;

  private constructor(kernels: Kernels, { scanner, at }: JsonText, count: number, columns: ReadonlyMap<Taker, number>) {
    this.kernels = kernels;
    this.scanner = scanner;
    this.origin = at;
    this.count = count;
    this.columns = columns;
  }

  /** Moves `text` past the run that starts there, if there is one, but for rows that start at byte `to` or later. */
  static take(
    text: JsonText,
    to: number,
    wants: Wants & { readonly capacity: number },
    nextRow: (rowEnd: number) => number,
  ): SameShapeRows | undefined {
    const { window, at } = text;
    const kernels = loadKernels(window.length - at);
    const pattern = kernels && patternOf(text, wants, nextRow);
    if (!kernels || !pattern) return undefined;
    const bytes = window.bytes.subarray(at, Math.min(window.length, at + kernels.mostBytes));
    if (pattern.length * LEAST_ROWS > bytes.length) return undefined;
    kernels.setText(bytes);
    kernels.leads.set(pattern.leads);
    const limit = Math.min(bytes.length, to - text.position);
    const count = kernels.run.scanRows(pattern.leads.length / 3 - 1, limit, wants.capacity);
    if (count < LEAST_ROWS) return undefined;
    const rows = new SameShapeRows(kernels, text, count, pattern.columns);
    text.at += kernels.ends[0];
    return rows;
  }

  /** Where a value starts in the scanner's bytes. */
  start(row: number, column: number): number {
    return this.origin + this.kernels.ends[this.kernels.lines[row] + column] + 1;
  }

  /** The same for a column of text, whose cells are cut short. */
  textStart(row: number, column: number): number {
    const start = this.start(row, column);
    if (this.kernels.fieldLength(row, column) === 0) return start - 'nu'.length;
    return this.scanner.bytes[start] === Byte.quote ? start : start - 1;
  }
}

/** The leads of the row at `origin` as `scanRows` takes them, and the column of each taker. */
function patternOf(
  { scanner, at: origin }: JsonText,
  wants: Wants,
  nextRow: (rowEnd: number) => number,
): { leads: number[]; columns: Map<Taker, number>; length: number } | undefined {
  const { bytes } = scanner;
  const leads: number[] = [];
  const columns = new Map<Taker, number>();
  let end = origin;
  /** Adds the leads of the object at `start`, and of those in it whose members are wanted. Returns where it ends. */
  function addLeads(start: number, from: Wants): number | undefined {
    if (bytes[start] !== Byte.openObject) return undefined;
    let key = scanner.space(start + 1);
    while (bytes[key] !== Byte.closeObject) {
      const keyEnd = scanner.key(key);
      const value = scanner.colon(keyEnd);
      const taker = from.takerOf(stringBetween(bytes, key, keyEnd));
      if (taker && (columns.has(taker) || !(taker.use ?? taker.members))) return undefined;
      if (taker) columns.set(taker, (2 * leads.length) / 3);
      if (!taker?.members) leads.push(end - origin, value - end, USES[taker?.use ?? 'any']);
      const valueEnd = taker?.members ? addLeads(value, taker.members) : scanner.value(value, 0);
      if (valueEnd === undefined) return undefined;
      if (!taker?.members) end = valueEnd;
      key = scanner.comma(valueEnd, Byte.closeObject);
    }
    return key + 1;
  }
  try {
    const rowEnd = addLeads(origin, wants);
    if (rowEnd === undefined) return undefined;
    const next = nextRow(rowEnd);
    leads.push(end - origin, next + 1 - end, USES.any);
    return bytes[next] === Byte.openObject ? { leads, columns, length: next - origin } : undefined;
  } catch (fault) {
    if (fault instanceof Fault) return undefined;
    throw fault;
  }
}
