import type { Value } from '../../data/types/type';
import type {
  Aggregate,
  Filter,
  FlatMap,
  Join,
  Plan,
  Project,
  Sort,
  Subquery,
  Union,
  Window,
} from '../../planner/plan';
import type { Cogroup } from '../join/cogroup';
import type { KeyFilter } from '../join/key-filter';
import type { Budget } from '../memory/budget';
import type { Stored } from '../memory/store';

/**
 * The part of a plan between two shuffles. Every partition of `source` flows through `steps` into `sink` by itself,
 * on any thread. It is plain data.
 */
export interface Stage {
  readonly source: Plan;
  /** From the joins above, for the source's rows. */
  readonly filters: readonly KeyFilter[];
  readonly steps: readonly Step[];
  /** With `keep`, the rows are stored as they are. With `none`, they go to whoever pulls them. */
  readonly sink: Aggregate | Window | Sort | Cogroup | 'keep' | 'none';
  readonly partitions: number;
  readonly subqueries: ReadonlyMap<Subquery, readonly Value[]>;
  readonly budget: Budget;
  /** Whether to time each operator. */
  readonly measures: boolean;
  /** Whether paths go on past a value of another type, and note it. */
  readonly notesWidenings?: boolean;
}

/** A join comes with the rows of its broadcast side. */
export type Step =
  { readonly node: Filter | Project | FlatMap | Union } | { readonly node: Join; readonly held: Stored };
