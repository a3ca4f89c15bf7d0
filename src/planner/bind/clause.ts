import type { Span } from '../../data/errors';
import type { Expression, Ordering, Window } from '../../parser/syntax';
import type { Expr, SortKey } from '../plan';
import type { Binder } from './binder';
import type { Collector } from './collector';
import type { Environment } from './environment';
import type { Outputs } from './outputs';
import type { Scope } from './scope';
import type { NamedColumn } from './source';

/** What all clauses of one SELECT share. */
export interface Block {
  readonly environment: Environment;
  readonly scope: Scope;
  readonly collector: Collector;
  readonly outputs: Outputs;
  /** The WINDOW clause, by folded name. */
  readonly windows: ReadonlyMap<string, Window>;
}

/** What an expression may hold at some place in a query. */
export interface Rules {
  /** The place, as messages name it. */
  readonly name: string;
  readonly aggregates?: boolean;
  readonly windows?: boolean;
  /** Whether an input column gives way to an alias of its name. */
  readonly yieldsToAlias?: (column: Expr) => boolean;
  /** Only the aliases of outputs before this position count, so that none is defined by itself. */
  readonly aliasesBefore?: number;
}

/** Binds the expressions of one clause. The binder of each kind of expression gets one, to bind its parts with. */
export interface Clause {
  readonly block: Block;
  readonly rules: Rules;
  readonly binder: Binder;
  readonly scope: Scope;
  readonly collector: Collector;
  readonly outputs: Outputs;
  /** The same block under other rules. */
  within(rules: Rules): Clause;
  bind(expression: Expression): Expr;
  bindAll(expressions: readonly Expression[]): Expr[];

  /** Like `bind`, for an expression that must be true or false. */
  condition(expression: Expression, place?: string): Expr;
  /** A call of a scalar function or an operator on bound arguments. */
  call(name: string, args: readonly Expr[], at: Span): Expr;
  sortKeys(orderings: readonly Ordering[]): SortKey[];
  /** A constant number of rows, or nothing for NULL. */
  count(expression: Expression, what: string): number | undefined;
  read(column: NamedColumn, at: Span): Expr;
  /** The name of the input column that an expression is, if it is nothing more. */
  columnName(expression: Expression): string | undefined;
}
