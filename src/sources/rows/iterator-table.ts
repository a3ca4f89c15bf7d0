import { BykeyError, quoted } from '../../data/errors';
import { type Flow, immediately, type Task } from '../../data/flow';
import { typeName } from '../../data/types/type';
import { type ReadContext, type ScanRequest, type Schema, SchemaChanged, type Slice, type Table } from '../table';
import type { Row } from './property-reader';
import type { RowRange } from './row-column';
import { type DeclaredTypes, RowColumns } from './row-columns';
import type { RowFeed } from './row-feed';

/** How many of the first rows are kept, so that the query can start again if one of them changes a type. */
const REMEMBERED_ROWS = 65_536;

/** Stores rows, on disk if it can, and returns a function that reads them back. */
export type RowSpill = (rows: readonly Row[]) => () => readonly Row[];

/** Objects from an iterator, which gives each of them once. */
export class IteratorTable implements Table {
  schema: Schema;
  readonly worthThreads = false;
  once = true;
  private readonly feed: RowFeed;
  private readonly columns: RowColumns;
  /** Where the later rows go, if the query reads the table more than once. */
  private readonly spill: RowSpill;
  private readonly chunks: (() => readonly Row[])[];
  private pulled: number;
  private forgotten = false;

  constructor(
    name: string,
    feed: RowFeed,
    sample: readonly Row[],
    declared: DeclaredTypes | undefined,
    spill: RowSpill,
  ) {
    this.feed = feed;
    this.spill = spill;
    this.chunks = [() => sample];
    this.pulled = sample.length;
    this.columns = new RowColumns(name, { rows: sample, from: 0, to: sample.length, first: 0 }, declared);
    this.schema = this.describe(name, sample.length > 0);
  }

  keep(): void {
    this.once = false;
  }

  slices(request: ScanRequest): Task<Slice[]> {
    return immediately([
      {
        reader: 'local',
        read: (_, context) => (request.inferenceScan ? this.inferenceScan(request) : this.read(request, context)),
      },
    ]);
  }

  learn(): void {
    this.schema = this.describe(this.schema.label, this.schema.open);
  }

  warnings(): string[] {
    return this.columns.warnings();
  }

  private *read(request: ScanRequest, context: ReadContext): Flow {
    const read = this.columns.reader(request, context);
    try {
      for (
        let range = yield* this.range(0, 0), next = 1;
        range;
        range = yield* this.range(next++, range.first + range.to)
      ) {
        yield read(range);
      }
    } catch (error) {
      throw error instanceof SchemaChanged && this.forgotten ? new BykeyError('type', error.message) : error;
    }
  }

  /** Reads on only until something is learnt, so that the rows are still remembered when the query starts again. */
  private *inferenceScan(request: ScanRequest): Flow {
    if (this.forgotten) return;
    const types = (): string => Array.from(this.columns.known.values(), ({ type }) => typeName(type)).join();
    const before = types();
    for (
      let range = yield* this.range(0, 0), next = 1;
      range;
      range = yield* this.range(next++, range.first + range.to)
    ) {
      this.columns.observe(range, request);
      if (this.once && next >= this.chunks.length && types() !== before) return;
      yield;
    }
    for (const column of this.columns.observe({ rows: [], from: 0, to: 0, first: 0 }, request))
      column.fullyScanned = true;
  }

  /** Chunk `index` of the table, which starts at row `first`, or nothing at the end. */
  private *range(index: number, first: number): Task<RowRange | undefined> {
    if (index === 0 && this.forgotten) {
      const { label } = this.schema;
      const fault = `A late row of ${quoted(label)} changes the query's plan, and the rows before it cannot be read again.`;
      throw new BykeyError('type', `${fault} Pass the rows as an array, or name their columns in the option types.`);
    }
    const rows = this.chunks[index]?.() ?? (yield* this.pull());
    return rows.length === 0 ? undefined : { rows, from: 0, to: rows.length, first };
  }

  private *pull(): Task<readonly Row[]> {
    const rows = yield* this.feed.pull();
    if (rows.length === 0) return rows;
    if (this.pulled < REMEMBERED_ROWS) this.chunks.push(() => rows);
    else if (!this.once) this.chunks.push(this.spill(rows));
    else [this.forgotten, this.chunks.length] = [true, 0];
    this.pulled += rows.length;
    return rows;
  }

  private describe(label: string, open: boolean): Schema {
    const columns = Array.from(this.columns.known.values(), (column) => column.describe());
    return { label, columns, open, hasEveryColumn: this.pulled === 0, rows: Infinity, details: [] };
  }
}
