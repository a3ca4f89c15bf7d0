import { borders } from '../../data/arrays';
import { type Flow, immediately, type Task } from '../../data/flow';
import type { ReadContext, ScanRequest, Schema, Slice, Table } from '../table';
import type { Row } from './property-reader';
import { type DeclaredTypes, RowColumns, rangesOf } from './row-columns';

/** Enough to plan most queries from, and cheap beside even a small one. */
const SAMPLE_ROWS = 16;

/** An array of objects. */
export class ArrayTable implements Table {
  schema: Schema;
  readonly worthThreads = false;
  private readonly rows: readonly Row[];
  private readonly columns: RowColumns;

  constructor(name: string, rows: readonly Row[], declared: DeclaredTypes | undefined) {
    this.rows = rows;
    this.columns = new RowColumns(name, { rows, from: 0, to: Math.min(rows.length, SAMPLE_ROWS), first: 0 }, declared);
    const whole = rows.length <= SAMPLE_ROWS;
    for (const column of this.columns.known.values()) column.fullyScanned = whole;
    this.schema = this.describe(name, !whole);
  }

  slices(request: ScanRequest, count: number): Task<Slice[]> {
    const ranges = borders(this.rows.length, request.inferenceScan ? 1 : count);
    return immediately(
      ranges.map(([from, to]) => ({ reader: 'local', read: (_, context) => this.read(request, from, to, context) })),
    );
  }

  learn({ watch }: ScanRequest): void {
    this.schema = this.describe(this.schema.label, this.schema.open && watch !== 'all');
  }

  warnings(): string[] {
    return this.columns.warnings();
  }

  private *read(request: ScanRequest, from: number, to: number, context: ReadContext): Flow {
    const read = this.columns.reader(request, context);
    for (const range of rangesOf(this.rows, from, to)) {
      if (!request.inferenceScan) yield read(range);
      else {
        for (const column of this.columns.observe(range, request)) column.fullyScanned ||= range.to === to;
        yield;
      }
    }
  }

  private describe(label: string, open: boolean): Schema {
    const columns = Array.from(this.columns.known.values(), (column) => column.describe());
    return { label, columns, open, hasEveryColumn: this.rows.length === 0, rows: this.rows.length, details: [] };
  }
}
