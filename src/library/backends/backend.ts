import type { Flow, Task } from '../../data/flow';
import type { Value } from '../../data/types/type';
import type { Query } from '../../parser/syntax';
import type { NodeStats } from '../../planner/context';
import type { Plan } from '../../planner/plan';
import type { Schema } from '../../sources/table';
import type { Session } from '../session';
import type { Resolved } from '../tables';

/** A parsed query, and the tables that its names refer to. */
export interface Request {
  readonly sql: string;
  readonly query: Query;
  readonly resolved: readonly Resolved[];
  readonly session: Session;
  /** The values that have been found for each PIVOT, by label. */
  readonly pivots: Map<string, Value[][]>;
}

/** Runs one query, in this process or on Spark. Planning and running may throw `SchemaChanged`: see `replanning`. */
export interface Backend {
  /** What each operator did in the latest run, if that was measured. */
  readonly stats?: ReadonlyMap<Plan, NodeStats>;
  /** The error message for a type that changes after a stream has delivered rows. */
  readonly tooLate: string;
  /** The schemas as they are known now, by `Scan.table`. */
  schemas(): ReadonlyMap<string, Schema>;
  plan(): Task<Plan>;
  run(plan: Plan, measures?: boolean): Flow;
  /** Like `run`, for a reader that cannot start again: rows are held back while their types may change. */
  stream(plan: Plan): Flow;
  /** Updates the types after an error, and returns whether a new plan could end differently. */
  learnFrom(error: unknown): Task<boolean>;
  /** Confirms the type of every column, for DESCRIBE. */
  confirmAll?(): Task<void>;
  /** Text for EXPLAIN to show below the plan. */
  explain?(plan: Plan): Task<string>;
}
