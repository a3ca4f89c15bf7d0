import { type Kernels, loadKernels } from '../kernels/kernels';
import { stringBetween } from './parse';
import { UNWANTED } from './row';
import { Byte, Fault, type Scanner } from './scanner';
import type { JsonText } from './text';

/** What a key's values must be, unless they are null, for the kernels to take them. */
const USES = { any: 0, text: 1, number: 2 };
export type Use = keyof typeof USES;

/** Fewer rows than this do not repay a batch of their own. */
const LEAST_ROWS = 32;

/** Who wants the values of a run of rows. */
export interface Wants {
  readonly capacity: number;
  slotOf(key: string): number;
  /** Nothing if the rows must be read one by one. */
  useOf(slot: number): Use | undefined;
}

/**
 * A run of rows that repeat the first but for their values, as nearly all rows do. The kernels check them, and lay
 * their values out as they do the cells of CSV. It is valid until the kernels are next used on this thread.
 */
export class SameShapeRows {
  readonly kernels: Kernels;
  readonly scanner: Scanner;
  readonly count: number;
  /** By slot. */
  readonly columns: ReadonlyMap<number, number>;
  /** Where in the scanner's bytes the kernels' text starts. */
  private readonly origin: number;

  private constructor(
    kernels: Kernels,
    { scanner, at }: JsonText,
    count: number,
    columns: ReadonlyMap<number, number>,
  ) {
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
    wants: Wants,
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

/** The leads of the row at `origin` as `scanRows` takes them, and the column of each slot. */
function patternOf(
  { scanner, at: origin }: JsonText,
  wants: Wants,
  nextRow: (rowEnd: number) => number,
): { leads: number[]; columns: Map<number, number>; length: number } | undefined {
  const { bytes } = scanner;
  const leads: number[] = [];
  const columns = new Map<number, number>();
  if (bytes[origin] !== Byte.openObject) return undefined;
  try {
    let [end, key] = [origin, scanner.space(origin + 1)];
    while (bytes[key] !== Byte.closeObject) {
      const keyEnd = scanner.key(key);
      const value = scanner.colon(keyEnd);
      const slot = wants.slotOf(stringBetween(bytes, key, keyEnd));
      const use = slot === UNWANTED ? 'any' : wants.useOf(slot);
      if (!use || columns.has(slot)) return undefined;
      if (slot !== UNWANTED) columns.set(slot, (2 * leads.length) / 3);
      leads.push(end - origin, value - end, USES[use]);
      end = scanner.value(value, 0);
      key = scanner.comma(end, Byte.closeObject);
    }
    const next = nextRow(key + 1);
    leads.push(end - origin, next + 1 - end, USES.any);
    return bytes[next] === Byte.openObject ? { leads, columns, length: next - origin } : undefined;
  } catch (fault) {
    if (fault instanceof Fault) return undefined;
    throw fault;
  }
}
