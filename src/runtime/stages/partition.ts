import type { ScanReport, Slice } from '../../sources/table';
import type { ShuffleBlock } from '../combine/aggregator';
import type { Widenings } from '../expressions/path';
import type { Stored } from '../memory/store';
import type { Run } from '../sort/runs';

/** One partition of a stage's source. */
export type Partition =
  | Slice
  /** Some hash partitions of a shuffle. For a join: one partition of its held side, and the same of the other. */
  | { readonly reader: 'shuffle'; readonly parts: ShuffleBlock[][] }
  /** Rows that an earlier stage kept, and the positions of the columns to read. */
  | { readonly reader: 'kept'; readonly batches: readonly Stored[]; readonly columns: readonly number[] };

/** What an operator did for one partition. The time includes that of the operators before it in the stage. */
export interface Meter {
  rows: number;
  ms: number;
  spilledBytes: number;
}

/** What running one partition left. It is filled in along the way, so that it is there after a failure too. */
export interface Outcome {
  readonly report: ScanReport;
  /** For the source, each step, and the sink. */
  readonly meters: Meter[];
  /** By step, for a join that preserves its broadcast side: the held rows that found a partner. */
  readonly matched: (Uint8Array | undefined)[];
  /** What the map side of a `combineByKey` wrote. */
  blocks: ShuffleBlock[];
  /** By column of a scan: some of its text, if the query puts that in order. */
  samples?: (string[] | undefined)[];
  /** What any other sink wrote. */
  runs: Run[];
  /** If a path needs another type, what the partition gave is of no use. */
  widenings?: Widenings;
  failure?: { readonly error: unknown };
  /** The failure is not the partition's, so reading it again from another start is no fix. */
  readonly fatal?: boolean;
  /** 0 for the calling thread. */
  thread: number;
}

export function emptyOutcome(): Outcome {
  return { report: {}, meters: [], matched: [], blocks: [], runs: [], thread: 0 };
}

/** Told of the input rows and bytes that were just read. */
export type Advance = (rows: number, bytes: number) => void;
