// What the client and the script on the executors agree on.

import type { ErrorCode, Span } from '../../data/errors';
import type { Type } from '../../data/types/type';
import type { Aggregate, Expr, Field, FlatMap, Window } from '../../planner/plan';

/** What a script does with one partition. Rows are lines, each a JSON array of cells. */
export type Work =
  /** From rows to rows. */
  | { readonly kind: 'project'; readonly input: readonly Field[]; readonly exprs: readonly Expr[] }
  | { readonly kind: 'flatMap'; readonly node: FlatMap }
  /** From rows to the pieces of a shuffle, and from pieces that are sorted by bucket to rows. */
  | { readonly kind: 'combine' | 'merge'; readonly node: Aggregate | Window };

export interface Job {
  readonly work: Work;
  /** Paths on the executor. */
  readonly plugins: readonly string[];
}

/** In place of a row: asks for the groups that exist even when no row has them. */
export const SEED_LINE = 'seeds';

/** Why a script failed. It ends the script's standard error, the last 2 KB of which Spark passes on. */
export type Report =
  | { readonly code: ErrorCode; readonly message: string; readonly at?: Span }
  /** The path with this label needs another type. */
  | { readonly label: string; readonly type: Type };

export const REPORT = /bykey report (\{.*\})/;
