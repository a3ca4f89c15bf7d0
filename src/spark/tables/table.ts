import type { Type } from '../../data/types/type';
import type { Path } from '../../planner/plan';
import type { Bound, Schema } from '../../sources/table';
import type { Relation } from '../connect/protocol';
import type { Stops } from '../lower/stops';

/** A table that a query on Spark has opened. */
export interface RemoteTable {
  /** A stop may widen its types. */
  readonly schema: Schema;
  /** The type at a path into a json column, if the table can read the path by itself. */
  pathType(column: string, keys: Path['keys']): Type | undefined;
  read(request: ReadRequest): Reading;
}

export interface ReadRequest {
  /** Columns, which have no keys, and paths into them. */
  readonly wanted: readonly { readonly column: string; readonly keys: Path['keys'] }[];
  readonly bounds: readonly Bound[];
  /** Whether the order of the rows matters. */
  readonly numbered: boolean;
  readonly stops: Stops;
}

/** A relation, and SQL over its columns. */
export interface Reading {
  readonly relation: Relation;
  readonly values: readonly string[];
  /** A number that rises from row to row. */
  readonly ordinal?: string;
  readonly where?: string;
}
