import type { Value } from '../../data/types/type';
import type { Aggregate, Filter, Join, Plan, Project, Sort, Subquery, Union, Window } from '../../planner/plan';
import type { ScanReport, Slice } from '../../sources/table';
import type { ShuffleBlock } from '../combine/aggregator';
import type { Budget } from '../memory/budget';
import type { Stored } from '../memory/store';
import type { Run } from '../sort/runs';

/**
 * The part of a plan between two shuffles. Every partition of `source` flows through `steps` into `sink` by itself,
 * on any thread. It is plain data.
 */
export interface Stage {
  readonly source: Plan;
  readonly steps: readonly Step[];
  /** With `keep`, the rows are stored as they are. With `none`, they go to whoever pulls them. */
  readonly sink: Aggregate | Window | Sort | 'keep' | 'none';
  readonly partitions: number;
  readonly subqueries: ReadonlyMap<Subquery, readonly Value[]>;
  readonly budget: Budget;
  /** Whether to time each operator. */
  readonly measures: boolean;
}

/** A join comes with the rows of its broadcast side. */
export type Step = { readonly node: Filter | Project | Union } | { readonly node: Join; readonly held: Stored };

/** One partition of a stage's source: a slice of a table, or a hash partition of a shuffle. */
export type Partition = Slice | { readonly reader: 'shuffle'; readonly blocks: ShuffleBlock[] };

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
  /** What a keyed sink wrote. */
  blocks: ShuffleBlock[];
  /** What any other sink wrote. */
  runs: Run[];
  failure?: { readonly error: unknown };
  /** The failure is not the partition's, so reading it again from another start is no fix. */
  readonly fatal?: boolean;
  /** 0 for the calling thread. */
  thread: number;
}

export function emptyOutcome(): Outcome {
  return { report: {}, meters: [], matched: [], blocks: [], runs: [], thread: 0 };
}

/** The input rows and bytes that were just read. */
export type Advance = (rows: number, bytes: number) => void;
