import type { BufferPool } from '../../data/buffer-pool';
import type { Flow, Task } from '../../data/flow';
import type { Type } from '../../data/types/type';
import type { ColumnStatistics } from '../column-statistics';
import type { ScanPath, ScanReport, ScanRequest, Schema, SourceColumn, Watch } from '../table';
import type { ReadOptions } from './file';
import type { Input } from './input';

/**
 * A kind of file. It sees one file at a time, already unpacked and, if it is text, in UTF-8 with no mark. Globs,
 * matching columns between files, `filename`, `types`, progress and closing are done for it.
 * `Plan` and `Findings` are its own plain data, which cross threads.
 */
export interface Format<Plan = unknown, Findings = unknown> {
  /** Whether it can give any column as text, spelled as the file spells it. If not, its values are cast. */
  readonly givesText: boolean;
  /** Reads a sample or a footer. `input` is closed afterwards. `previous` is the table's last file of this format. */
  open(input: Input, options: ReadOptions, previous?: OpenedFile<Plan, Findings>): Task<OpenedFile<Plan, Findings>>;
  /** Reads one part, on any thread. */
  read(scan: PartScan<Plan, Findings>): Flow;
}

/** One file of a table, on the calling thread. The requests that it gets use its own names for columns. */
export interface OpenedFile<Plan = unknown, Findings = unknown> {
  /** Read again after each `learn`. */
  readonly schema: Omit<Schema, 'label' | 'columns'> & { readonly columns: readonly FileColumn[] };
  statistics?(column: string): ColumnStatistics;
  /** About `count` parts, in order; none if no row can match. `count` is 1 for a file of unknown size. */
  parts(request: ScanRequest, count: number): Part<Plan>[];
  /** Updates `schema` from the findings of a whole inference scan, which come in file order. */
  learn(request: ScanRequest, findings: readonly Findings[]): void;
  warnings(request: ScanRequest, findings: readonly Findings[]): string[];
}

export interface FileColumn extends SourceColumn {
  /** For a number column: whether it is known to hold fractions, which another file's bigints cannot join. */
  readonly fractions?: boolean;
  /** For a timestamp column: its values are what some clock showed, which is that of the query's time zone. */
  readonly local?: boolean;
}

/** The records that start from byte `from` up to, but not at, byte `to`, which may be infinite. */
export interface Part<Plan = unknown> {
  readonly plan: Plan;
  readonly from: number;
  readonly to: number;
  /** Set if the reader could mistake where the first record starts. It must then report `start` and `end`. */
  readonly guesses?: boolean;
}

export interface PartScan<Plan = unknown, Findings = unknown> extends Part<Plan> {
  readonly input: Input;
  /** The known start of the first record, after a wrong guess. */
  readonly start: number | undefined;
  /**
   * What the batches hold. Each type is the one in this file's schema, or `text` if the format gives text. A file with
   * an open schema is also asked for columns that it has not listed, as `null` or `text`.
   */
  readonly columns: readonly { readonly name: string; readonly type: Type; readonly path?: ScanPath }[];
  readonly watch: Watch;
  /** An inference scan fills in `report`, and need not yield batches. */
  readonly inferenceScan: boolean;
  readonly dictionaryBytes: number;
  readonly bufferPool: BufferPool;
  readonly mayDefer?: boolean;
  readonly report: Omit<ScanReport, 'findings'> & { findings?: Findings };
  /**
   * Throws an `input` error with the line of byte `offset`, or counts the row if bad rows are to be skipped.
   * `fault` is a clause with no capital or period: `the row has 3 fields, not 4`.
   */
  badRow(offset: number, fault: string): Task<void>;
}

/** Cuts the bytes from `from` to the end of a file into at most `count` ranges, and at least one. */
export function byteRanges(from: number, size: number | undefined, count: number): { from: number; to: number }[] {
  if (size === undefined) return [{ from, to: Infinity }];
  const parts = Math.max(1, Math.min(count, size - from));
  const border = (i: number): number => from + Math.floor(((size - from) * i) / parts);
  return Array.from({ length: parts }, (_, i) => ({ from: border(i), to: border(i + 1) }));
}
