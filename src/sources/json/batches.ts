import { BATCH_ROWS, type Batch } from '../../data/batch';
import { foldName } from '../../data/names';
import { TEXT } from '../../data/types/type';
import { SchemaChanged } from '../table';
import { type Builder, builderOf } from './builders';
import { DeclaredBuilder, needsCells } from './declared';
import type { Example } from './inference-scan';
import { MemberReader, UNUSUAL } from './members';
import type { JsonScan, Sink } from './read';
import { UNWANTED } from './row';
import type { SameShapeRows, Taker, Wants } from './same-shape-rows';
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
  private readonly slots = new Map<string, number>();
  /** By slot. */
  private readonly takers: (Builder | MemberReader)[] = [];
  /** By column. */
  private readonly builders: Builder[];
  private rows = 0;

  constructor(scan: JsonScan) {
    const { columns } = scan;
    this.scan = scan;
    this.capacity = Math.min(BATCH_ROWS, Math.ceil(BATCH_CELLS / columns.length));
    this.builders = columns.map((column) => {
      const { name, path } = column;
      const key = scan.plan.declared.get(foldName(name));
      const builder =
        key && needsCells(key.rules.forced ?? TEXT, scan.plan.kinds.get(name) ?? 0) && column.type.kind !== 'null'
          ? new DeclaredBuilder(name, column.type, key, this.capacity)
          : builderOf(column, this.capacity, scan);
      if (!this.slots.has(name))
        this.slots.set(name, this.takers.push(path ? new MemberReader(path.misfit) : builder) - 1);
      const taker = this.takers[this.slotOf(name)];
      if (path && taker instanceof MemberReader) taker.add(path.keys, builder);
      return builder;
    });
  }

  /** A watched key gets the slot after the last, as it counts only if the rest of its row is sound. */
  slotOf(key: string): number {
    return this.slots.get(key) ?? (isWatched(this.scan, key) ? this.takers.length : UNWANTED);
  }

  put(slot: number, scanner: Scanner, start: number, end: number, token: Token): void {
    if (slot === this.takers.length) throw new SchemaChanged();
    this.takers[slot].put(this.rows, scanner, start, end, token);
  }

  takerOf(key: string): Taker | undefined {
    const slot = this.slotOf(key);
    return slot === UNWANTED ? undefined : (this.takers[slot] ?? UNUSUAL);
  }

  /** It must have no rows yet. */
  putAll(rows: SameShapeRows): void {
    for (const [taker, column] of rows.columns) taker.putAll?.(rows, column);
    this.rows = rows.count;
  }

  /** The cells of declared columns that showed something new. */
  examples(): Example[] {
    return this.builders.flatMap((builder) =>
      builder instanceof DeclaredBuilder
        ? builder.cells.telling.map((text) => ({ key: builder.name, kind: 0, text, offset: 0, place: '' }))
        : [],
    );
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
    for (const taker of this.takers) if (taker instanceof MemberReader) taker.endBatch();
    return length === 0
      ? undefined
      : { length, columns: this.builders.map((builder) => builder.finish(length, scanner)) };
  }
}
