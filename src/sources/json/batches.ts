import { BATCH_ROWS, type Batch } from '../../data/batch';
import { foldName } from '../../data/names';
import { SchemaChanged } from '../table';
import { type Builder, builderOf } from './builders';
import type { JsonScan, Sink } from './read';
import { UNWANTED } from './row';
import type { SameShapeRows, Use, Wants } from './same-shape-rows';
import type { Scanner, Token } from './scanner';

/** A batch of very many columns has fewer rows. */
const BATCH_CELLS = 1 << 20;

/** Whether a key that the plan does not know of would change it. */
export function isWatched({ plan, watch }: JsonScan, key: string): boolean {
  return !plan.kinds.has(key) && (watch === 'all' || (watch.length > 0 && watch.includes(foldName(key))));
}

/** Turns rows into batches. */
export class BatchSink implements Sink, Wants {
  readonly capacity: number;
  private readonly scan: JsonScan;
  private readonly slots: Map<string, number>;
  private readonly builders: Builder[];
  private rows = 0;

  constructor(scan: JsonScan) {
    const { columns } = scan;
    this.scan = scan;
    this.capacity = Math.min(BATCH_ROWS, Math.ceil(BATCH_CELLS / columns.length));
    this.slots = new Map(columns.map(({ name }, slot) => [name, slot]));
    this.builders = columns.map(({ name, type }) => builderOf(name, type, this.capacity, scan));
  }

  /** A watched key gets the slot after the last, as it counts only if the rest of its row is sound. */
  slotOf(key: string): number {
    return this.slots.get(key) ?? (isWatched(this.scan, key) ? this.builders.length : UNWANTED);
  }

  put(slot: number, scanner: Scanner, start: number, end: number, token: Token): void {
    if (slot === this.builders.length) throw new SchemaChanged();
    this.builders[slot].put(this.rows, scanner, start, end, token);
  }

  useOf(slot: number): Use | undefined {
    return this.builders[slot]?.use;
  }

  /** It must have no rows yet. */
  putAll(rows: SameShapeRows): void {
    for (const [slot, column] of rows.columns) this.builders[slot].putAll(rows, column);
    this.rows = rows.count;
  }

  close(): void {
    for (const builder of this.builders) builder.close?.();
  }

  endRow(): boolean {
    return ++this.rows < this.capacity;
  }

  flush(scanner: Scanner): Batch | undefined {
    const length = this.rows;
    this.rows = 0;
    return length === 0
      ? undefined
      : { length, columns: this.builders.map((builder) => builder.finish(length, scanner)) };
  }
}
