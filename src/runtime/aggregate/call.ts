import { type Column, eitherNull, nullsOf } from '../../data/column';
import { take, takeIntegers } from '../../data/rearrange';
import type { Type } from '../../data/types/type';
import type { Catalog } from '../../functions/catalog';
import type { Accumulator, GroupFunction } from '../../functions/definition';
import { onlyWhere, siteOf } from '../../planner/build';
import type { AggregateCall } from '../../planner/plan';
import type { GroupValues } from '../combine/aggregator';
import { definitionOf } from '../expressions/compile';
import type { Layout } from '../expressions/layout';
import { narrowed, type Selection, whereTrue, whereZero } from '../expressions/selection';
import type { SortColumn } from '../sort/order';

/** One aggregate of a query, tied to the columns that it reads. */
export interface BoundCall {
  readonly label: string;
  readonly type: Type;
  readonly distinct: boolean;
  /** Whether its result is just the number of its values. */
  readonly counts: boolean;
  /** Its own columns are its arguments, and then what it is ordered by. */
  readonly argCount: number;
  readonly columnTypes: readonly Type[];
  readonly orderBy: readonly SortColumn[];
  /** Where in the layout its own columns are, and then its FILTER. */
  readonly positions: readonly number[];
  readonly method: { accumulator(): Accumulator } | { group(): GroupFunction };
  /** Its own columns, from those of the layout, and the rows of them that pass FILTER and are not skipped as NULL. */
  pick(columns: readonly Column[]): { columns: Column[]; rows: Selection };
}

/** Whether a call can do without its group's values. */
export function accumulates(call: AggregateCall, catalog: Catalog): boolean {
  const signature = definitionOf(call, 'aggregate', catalog).signatures[call.signature];
  return 'accumulator' in signature && !call.distinct && call.orderBy.length === 0;
}

export function bindCall(call: AggregateCall, catalog: Catalog, layout: Layout): BoundCall {
  const { name, origin, signatures, keepsNulls = [] } = definitionOf(call, 'aggregate', catalog);
  const signature = signatures[call.signature];
  const args = call.states ?? call.args.slice(0, call.args.length - (signature.settings ?? 0));
  const own = [...args, ...call.orderBy.map(({ expr }) => expr)];
  // An argument that is computed might fail on the rows that FILTER rejects.
  const positions = own.map((expr) => {
    const isComputed = expr.kind !== 'column' && expr.kind !== 'constant';
    return layout.positionOf(call.filter && isComputed ? onlyWhere(call.filter, expr) : expr);
  });
  const filter = call.filter && layout.positionOf(call.filter);
  return {
    label: call.sql,
    positions: filter === undefined ? positions : [...positions, filter],
    type: call.type,
    distinct: call.distinct,
    counts: name === 'count' && !origin,
    argCount: args.length,
    columnTypes: own.map(({ type }) => type),
    orderBy: call.orderBy.map((key, i) => ({ ...key, position: args.length + i })),
    method:
      'accumulator' in signature
        ? { accumulator: () => signature.accumulator(siteOf(call)) }
        : { group: () => signature.group(siteOf(call)) },
    pick(all) {
      const columns = positions.map((position) => all[position]);
      let nulls: Uint8Array | undefined;
      for (let i = 0; i < args.length; i++) if (!keepsNulls.includes(i)) nulls = eitherNull(nulls, nullsOf(columns[i]));
      const present = nulls && whereZero(nulls);
      if (filter === undefined) return { columns, rows: present };
      return { columns, rows: narrowed(present, whereTrue(present ? take(all[filter], present) : all[filter])) };
    },
  };
}

/** The rows that a call aggregates, with its own columns. */
export function selectFor(call: BoundCall, groups: Int32Array, all: readonly Column[]): GroupValues {
  const { columns, rows } = call.pick(all);
  return rows ? takeValues({ groups, columns }, rows) : { groups, columns };
}

export function takeValues({ groups, columns }: GroupValues, rows: Int32Array): GroupValues {
  return { groups: takeIntegers(groups, rows), columns: columns.map((column) => take(column, rows)) };
}
