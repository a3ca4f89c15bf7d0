import type { Type, Value } from '../../data/types/type';
import type { DiskFile } from '../disk';
import type { PortableSlice, Watch } from '../table';
import type { FormatName, ReadOptions } from './file';
import type { Part, PartScan } from './format';
import type { Packing } from './packing';

/** A byte range of one file, and how the file's columns map to the table's. */
export interface FileSplit {
  /** The file's place in the table. */
  readonly index: number;
  readonly name: string;
  /** Absent for a Blob or a stream, which only the calling thread can read. */
  readonly file: DiskFile | undefined;
  readonly packing: Packing;
  readonly format: FormatName;
  readonly part: Part;
  /** Bytes before the first part, such as a header, which count as read with it. */
  readonly before: number;
  /** What the format is asked for, by the file's own names. */
  readonly read: PartScan['columns'];
  readonly columns: readonly SplitColumn[];
}

export interface SplitColumn extends Pick<ReadOptions, 'decimal' | 'dateFormat' | 'zone'> {
  readonly name: string;
  readonly type: Type;
  /** A place in `read`, or what fills a column that the file does not have. */
  readonly from: number | { readonly constant: Value };
  /** Whether the `types` option chose the type. */
  readonly forced: boolean;
  /** As in `FileColumn`. */
  readonly local?: boolean;
}

/** One part of a large file, or any number of whole files. */
export interface FileSlice extends PortableSlice {
  readonly splits: readonly FileSplit[];
  readonly watch: Watch;
  readonly inferenceScan: boolean;
  readonly skipsBadRows: boolean;
}

/** A slice's report holds a list of these, one for each split that it began. */
export interface SplitFindings {
  readonly index: number;
  /** What the format's reader found. */
  findings?: unknown;
  badRows: number;
  firstBadRow?: string;
  /** What unpacking it found amiss. */
  warning?: string;
}
