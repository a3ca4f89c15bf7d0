import type { Flow, Task } from '../../data/flow';
import type { Type } from '../../data/types/type';
import type { Catalog } from '../../functions/catalog';
import type { Plan } from '../../planner/plan';
import type { OpenContext, Schema } from '../../sources/table';

/** Where a query runs when it is not embedded. Make one with `spark()` from `bykey/spark`. */
export interface Engine {
  /** Ends the connection. */
  close(): Promise<void>;
}

/** A registered symbol, so that an engine works with another copy of the library too. */
export const BEGIN = Symbol.for('bykey.engine.begin');

export interface RemoteEngine extends Engine {
  [BEGIN](query: RemoteQuery): RemoteSession;
}

/** What an engine is told of one query. */
export interface RemoteQuery extends Pick<OpenContext, 'defer'> {
  readonly catalog: Catalog;
  /** The URLs of the plugins. */
  readonly plugins: readonly string[];
  readonly partitions: number | undefined;
  readonly signal: AbortSignal | undefined;
  warn(message: string): void;
}

export type RemoteSource =
  /** A `FileSource`, for the engine to read. */
  | {
      readonly kind: 'file';
      readonly zone?: string;
      readonly file: { readonly source: unknown; readonly options: object };
    }
  /** A name that is not among the query's tables. */
  | { readonly kind: 'catalog'; readonly parts: readonly string[] }
  /** JavaScript rows or a loaded table, with types that are certain. The batches have all of the schema's columns. */
  | { readonly kind: 'rows'; readonly schema: Schema; readonly batches: Flow };

/** One query on an engine: its tables are opened, it is planned here, and then it is run or explained there. */
export interface RemoteSession {
  /** `key` is what the plan's scans will call the table. */
  open(key: string, source: RemoteSource): Task<Schema>;
  pathType(label: string): Type | undefined;
  /**
   * Batches of the plan's fields, none of them empty. It throws `SchemaChanged` if the query must be planned again: the
   * schemas and `pathType` then have what it learnt.
   */
  run(plan: Plan): Flow;
  /** Text to follow our own plan in EXPLAIN. */
  explain(plan: Plan): Task<string>;
}
