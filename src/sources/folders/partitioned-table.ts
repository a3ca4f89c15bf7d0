import { sequence } from '../../data/arrays';
import { BykeyError, counted } from '../../data/errors';
import type { Task } from '../../data/flow';
import type { ReadOptions } from '../files/file';
import type { Member } from '../files/file-table';
import { FileTable } from '../files/file-table';
import type { ScanReport, ScanRequest, Schema, Slice, Table } from '../table';
import type { PathColumn } from './partitions';

/**
 * Files in folders such as `year=2024`, of which only those that a query needs are opened. Until `select` says which
 * those are, one file stands for them all, so that there is a schema to plan with.
 */
export class PartitionedTable implements Table {
  private readonly members = new Map<number, Member>();
  /** The files that give the schema, and those of them that are scanned. */
  private described: readonly number[] = [];
  private selected: ReadonlySet<number> | undefined;
  private isWide = false;
  private files!: FileTable;

  constructor(
    private readonly label: string,
    readonly fileCount: number,
    readonly partitionColumns: readonly PathColumn[],
    private readonly options: ReadOptions,
    private readonly openMember: (index: number) => Task<Member>,
  ) {}

  get schema(): Schema {
    return this.files.schema;
  }

  get bytes(): number | undefined {
    return this.files.bytes;
  }

  get worthThreads(): boolean {
    return this.files.worthThreads;
  }

  /** Whether `select` is yet to be called. */
  get isSample(): boolean {
    return this.selected === undefined;
  }

  /** Opens the first file that can be opened. */
  *sample(): Task<void> {
    for (let index = 0; index < this.fileCount; index++) if (yield* this.opens(index)) return this.describe([index]);
    yield* this.open(0);
  }

  /** Adds these files to those that are scanned, and returns whether that changed the table. */
  *select(indexes: Iterable<number> = sequence(this.fileCount)): Task<boolean> {
    const selected = new Set([...(this.selected ?? []), ...indexes].sort((a, b) => a - b));
    if (selected.size === this.selected?.size) return false;
    for (const index of selected) yield* this.open(index);
    this.selected = selected;
    this.describe(this.isWide || selected.size === 0 ? this.described : []);
    return true;
  }

  /** Lets every file that can be opened add its columns, for a query that the others could not answer. Once. */
  *widen(): Task<boolean> {
    if (this.isWide || this.described.length === this.fileCount) return false;
    this.isWide = true;
    for (let index = 0; index < this.fileCount; index++) yield* this.opens(index);
    this.describe([...this.members.keys()]);
    return true;
  }

  slices(request: ScanRequest, count: number): Task<Slice[]> {
    return this.files.slices(request, count);
  }

  learn(request: ScanRequest, reports: readonly ScanReport[]): void {
    this.files.learn(request, reports);
  }

  warnings(request: ScanRequest, reports: readonly ScanReport[]): string[] {
    return this.files.warnings(request, reports);
  }

  private describe(others: readonly number[]): void {
    const { selected, fileCount } = this;
    const indexes = [...new Set([...others, ...(selected ?? [])])].sort((a, b) => a - b);
    const members = indexes.flatMap((index) => {
      const member = this.members.get(index);
      return member ? { ...member, pruned: selected?.has(index) === false } : [];
    });
    const columns = this.partitionColumns.map((column) => ({
      ...column,
      values: indexes.map((index) => column.values[index]),
    }));
    const label =
      selected && selected.size < fileCount
        ? `${this.label} (${selected.size} of ${counted(fileCount, 'file')})`
        : this.label;
    this.described = indexes;
    this.files = new FileTable(label, members, this.options, columns);
  }

  private *open(index: number): Task<void> {
    if (!this.members.has(index)) this.members.set(index, yield* this.openMember(index));
  }

  /** A file that cannot be opened matters only if it is selected, and fails again then. */
  private *opens(index: number): Task<boolean> {
    try {
      yield* this.open(index);
      return true;
    } catch (error) {
      if (error instanceof BykeyError) return false;
      throw error;
    }
  }
}
