import type { CommonTable, Query } from '../../parser/syntax';
import type { Plan } from '../plan';
import type { Binder } from './binder';
import type { Clause } from './clause';

/** What a query can see of those around it. */
export interface Environment {
  readonly binder: Binder;
  /** The latest WITH query. Its own environment leads to the one before. */
  readonly commonTables: { readonly definition: CommonTable; readonly environment: Environment } | undefined;
  /** The clause that a subquery stands in. Its own environment leads further out. */
  readonly outer: Clause | undefined;
  /** Queries hold relations and expressions, which hold queries. Passing this along keeps imports one-way. */
  bindQuery(query: Query, environment: Environment): Plan;
}
