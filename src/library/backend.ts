import type { Flow, Task } from '../data/flow';
import type { Query } from '../parser/syntax';
import type { NodeStats } from '../planner/context';
import type { Plan } from '../planner/plan';
import type { Schema } from '../sources/table';
import type { Session } from './session';
import type { Resolved } from './tables';

/** A query whose tables are open, in this process or on an engine. */
export interface Backend {
  /** By `Scan.table`. */
  schemas(): ReadonlyMap<string, Schema>;
  /** The latest plan. It is the final one once `stream` has given a batch, or any task here has ended. */
  readonly plan: Plan | undefined;
  /** What the latest run did, if it was measured. */
  readonly stats: ReadonlyMap<Plan, NodeStats> | undefined;
  /** Gives the plan and its rows to `use`, which is started afresh if the plan has to change. */
  attempt<T>(use: (plan: Plan, rows: Flow) => Task<T>, measures?: boolean): Task<T>;
  /** Rows that will never be taken back. */
  stream(): Flow;
  /** Makes every table's schema certain, as far as it can be read twice. */
  inferenceScan(): Task<void>;
  /** What EXPLAIN shows below the plan. */
  appendix(plan: Plan): Task<string>;
}

/** A parsed query, and what its names of tables mean. */
export interface Request {
  readonly sql: string;
  readonly query: Query;
  readonly resolved: readonly Resolved[];
  readonly session: Session;
}
