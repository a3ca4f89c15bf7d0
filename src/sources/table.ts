import type { BufferPool } from '../data/buffer-pool';
import type { Flow, Task } from '../data/flow';
import type { Type, Value } from '../data/types/type';
import type { ColumnStatistics } from './column-statistics';
import type { Disk } from './disk';

/** What the planner knows of a table. It may rest on a sample, until an inference scan confirms it. */
export interface Schema {
  /** What EXPLAIN and messages call it: a file's name, or `array`. */
  readonly label: string;
  readonly columns: readonly SourceColumn[];
  /** Whether a column that is not listed may yet turn up, as in JSON. */
  readonly open: boolean;
  /** Set for a table with no rows, in which any name is a column of NULLs. */
  readonly hasEveryColumn?: boolean;
  /** Whether a scan can give values from inside a json column as columns of their own. */
  readonly readsPaths?: boolean;
  /** Roughly how many rows there are, for choosing the smaller side of a join. Infinite if unknown. */
  readonly rows: number;
  /** What was detected about a file, for DESCRIBE: `delimiter ";"`, `2 title lines skipped`. */
  readonly details: readonly string[];
}

export interface SourceColumn {
  readonly name: string;
  readonly type: Type;
  /** Whether no unread value could change the type. */
  readonly certain: boolean;
  /** For a text column: sentences that show a value which made it text, its place, and the fix. */
  readonly whyText?: string;
  /** For a text column: the `types` option made it text, so its order as text is no surprise. */
  readonly declared?: boolean;
  /** For a column of numbers: a warning for a query that groups by it, if its sample spells one number in two ways. */
  readonly keyWarning?: string;
  /** For DESCRIBE: how its cells are written, such as `decimal comma` or `%d/%m/%Y`. */
  readonly format?: string;
  /** Only where they were looked up, for a query that joins. */
  readonly statistics?: ColumnStatistics;
}

/** A comparison that every wanted row meets. A reader may use it to skip rows; the filter still runs. */
export interface Bound {
  readonly column: string;
  readonly operator: '=' | '<' | '<=' | '>' | '>=';
  /** Of the column's type, and not NULL. */
  readonly value: Value;
}

/** The new columns that would change the plan if they turned up: those with these folded names, or any. */
export type Watch = readonly string[] | 'all';

/** Values inside the objects of a json column, which a reader gives without making the objects. */
export interface ScanPath {
  readonly keys: readonly string[];
  readonly type: Type;
  /** What the reader reports if the data is not plainly of this shape and type. The column is then read whole. */
  readonly misfit: Change;
}

export interface ScanRequest {
  /** By column: a path that is wanted in place of the column itself. A column is named once for each of its paths. */
  readonly paths?: readonly (ScanPath | undefined)[];
  /** Exact names. The batches have these columns, in this order, with the types that the schema has now. */
  readonly columns: readonly string[];
  readonly bounds: readonly Bound[];
  readonly watch: Watch;
  /**
   * An inference scan reads only to learn types. It notes each misfit value and each watched column in its report, and
   * its batches are dropped. Any other scan throws `SchemaChanged` at the first.
   */
  readonly inferenceScan: boolean;
}

/** What turned out other than it was planned. It is plain data, so that it can cross threads. */
export type Change =
  /** A table has a new column, or a value that its column's type cannot hold. An inference scan will tell which. */
  | { readonly kind: 'column'; readonly table: string }
  /** The path or the exact cast with this label needs another type. */
  | { readonly kind: 'expression'; readonly label: string; readonly type: Type };

/**
 * Thrown when the data does not fit the types of the plan, so that the query is planned again: see library/inference.
 * The message is shown only if starting again is impossible. A reader gives no `change`, and the runtime adds the
 * table. Outside a reader, no `change` means that the types have been updated already.
 */
export class SchemaChanged extends Error {
  constructor(
    message = '',
    readonly change?: Change,
  ) {
    super(message);
  }
}

/** An opened table. It lives for one query, on the calling thread. */
export interface Table {
  readonly schema: Schema;
  /** How many bytes a scan reads, if that is known. */
  readonly bytes?: number;
  /** Whether other threads can read it, and it is large enough for them to gain. */
  readonly worthThreads: boolean;
  /** Whether other queries read the same arrays and objects. */
  readonly isShared?: boolean;
  /** Whether it can be scanned only once. */
  readonly once?: boolean;
  /** Asks a table that is read `once` to keep what it reads, as the plan scans it more than once. */
  keep?(): void;
  /** What the table records of a column's values, if it is of a kind that records anything. */
  statistics?(column: string): ColumnStatistics | undefined;
  /** Cuts the table into about `count` slices, in input order, and at least one. */
  slices(request: ScanRequest, count: number): Task<Slice[]>;
  /** Updates `schema` from the reports of a whole inference scan, after which the requested columns are certain. */
  learn(request: ScanRequest, reports: readonly ScanReport[]): void;
  /** The warnings of a scan. There are fewer reports than slices if it ended early. */
  warnings(request: ScanRequest, reports: readonly ScanReport[]): string[];
}

/** One partition of a scan. */
export type Slice = LocalSlice | PortableSlice;

/** A slice that holds JavaScript objects or a stream, which only the calling thread can read. */
export interface LocalSlice extends Pick<PortableSlice, 'guesses' | 'start'> {
  readonly reader: 'local';
  read(report: ScanReport, context: ReadContext, start?: number): Flow;
}

/** Plain data that any thread can read, by giving it to `readSlice`. Each reader adds fields of its own. */
export interface PortableSlice {
  readonly reader: 'loaded' | 'file';
  /**
   * Set if the slice begins at an arbitrary byte, so that its reader must guess where the first record starts. If the
   * guess is not where the slice before it ended, all that it gave or threw is dropped, and it is read again with `start`.
   */
  readonly guesses?: boolean;
  /** The known start of the first record, which may be past the slice's end. */
  readonly start?: number;
}

/** What reading a slice found. The reader fills it in as it goes, so that it is there even after an error. */
export interface ScanReport {
  /** The byte at which the first record started. */
  start?: number;
  /** The byte at which the first record of the next slice starts. */
  end?: number;
  /** The reader's own plain data, for `learn` and `warnings`. */
  findings?: unknown;
}

/** What a reader may use, on any thread. */
export interface ReadContext {
  /** Absent in a browser. */
  readonly disk: Disk | undefined;
  /** Past this size a reader starts a new dictionary, so that text with few repeats takes bounded memory. */
  readonly dictionaryBytes: number;
  readonly bufferPool: BufferPool;
  /** Whether a filter comes next, so that a reader may give a `DeferredBatch`. */
  readonly mayDefer?: boolean;
  /** Counts input bytes as read, for progress. */
  advance(bytes: number): void;
}

/** What opening a table may use. */
export interface OpenContext extends Pick<ReadContext, 'disk'> {
  readonly tempDir: string | undefined;
  /** The query's time zone, unless that is UTC. */
  readonly zone?: string;
  /** Registers what to do when the query ends, however it ends. */
  defer(close: () => void | Promise<void>): void;
}
