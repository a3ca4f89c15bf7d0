import type { Span } from '../data/errors';
import type { Type, Value } from '../data/types/type';
import type { Catalog } from '../functions/catalog';
import type { AggregateClass } from '../functions/definition';
import type { FileName, TableName } from '../parser/syntax';
import type { Schema } from '../sources/table';
import type { Plan } from './plan';

export type Parameters = readonly unknown[] | Readonly<Record<string, unknown>>;

/** All that the planner knows beyond the syntax tree. The same tree and context always give the same plan. */
export interface PlanContext {
  readonly sql: string;
  readonly params: Parameters | undefined;
  readonly catalog: Catalog;
  readonly strategy: 'auto' | 'groupByKey';
  /** Another engine runs the plan, so the partial states of our aggregates cannot be columns in it. */
  readonly remote?: boolean;
  /** The plan is a view's, whose saved states must be those of the aggregates as they are written. */
  readonly keepsStates?: boolean;
  /** The option `timeZone`, unless that is UTC. */
  readonly zone?: string;
  /** The timestamp at which the query began. */
  now(): number;
  /** The opened table for one of `tablesNamed`. Two mentions of one table share a key. */
  table(source: TableName | FileName): { readonly key: string; readonly schema: Schema };
  /** Told of each column of a table as it is bound, so that a type error can be confirmed by reading those alone. */
  used(table: string, column: string): void;
  /** The type of the values that have been met at a path or an exact cast, by its label. */
  pathType(label: string, at: Span): Type | undefined;
  /** The rows that the plan with this `Limit.pivot` gave, once it has run. */
  pivotValues?(label: string): readonly (readonly Value[])[] | undefined;
}

/** What one node did when the query ran. */
export interface NodeStats {
  /** The rows that it gave. */
  rows: number;
  /** Its own time, without that of its inputs. */
  ms: number;
  threads: number;
  /** How many partitions its input came in. */
  partitions: number;
  /** The records that crossed its shuffle. */
  shuffled: number;
  spilledBytes: number;
}

export interface ExplainContext {
  readonly catalog: Catalog;
  /** By `Scan.table`. */
  readonly schemas: ReadonlyMap<string, Schema>;
  /** What to say at some nodes, beyond what the plan tells. */
  readonly notes?: ReadonlyMap<Plan, readonly string[]>;
  /** Present after the query has run. A node that is missing never ran. */
  readonly stats?: ReadonlyMap<Plan, NodeStats>;
}

/** One operator of a query's plan. It is safe for `JSON.stringify`. */
export interface PlanNode {
  readonly op: string;
  readonly detail: string;
  readonly inputs: readonly PlanNode[];
  /** On an aggregation: why the planner chose this operator. On a join that was not written: what it stands for. */
  readonly reason?: string;
  readonly mapSideCombine?: boolean;
  readonly aggregates?: readonly { readonly sql: string; readonly class: AggregateClass }[];
  /** Advice, such as how to get an inline function onto threads. */
  readonly notes?: readonly string[];
  /** With `analyze`: the rows that it gave, and its own time. */
  readonly rows?: number;
  readonly ms?: number;
  readonly threads?: number;
  readonly partitions?: number;
  /** With `analyze`, on an aggregation: the records that crossed the shuffle. */
  readonly shuffled?: number;
  readonly spilledBytes?: number;
}
