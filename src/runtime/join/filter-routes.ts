import type { Batch } from '../../data/batch';
import { columnRef } from '../../planner/build';
import type { Expr, Field, Join, Plan, Scan } from '../../planner/plan';
import type { Bound } from '../../sources/table';
import type { Environment } from '../expressions/compile';
import { keysOf } from './hash-join';
import { type KeyFilter, keyFilter } from './key-filter';
import { needsPartner, streamedSide } from './sides';

// How the keys that a join holds reach the scans of its other side.

/** A filter for each key that is a plain column of the streamed side. */
export function filtersFrom(join: Join, held: Batch, environment: Environment): KeyFilter[] {
  const side = streamedSide(join);
  if (!needsPartner(join, side)) return [];
  const { columns } = keysOf(join, join.broadcast, environment)(held);
  return join.keys.flatMap(({ [side]: key, nullsMatch = false }, i) => {
    return (key.kind === 'column' && keyFilter(key.id, columns[i], nullsMatch)) || [];
  });
}

/** Those of a node's filters that can be tested on one of its inputs instead. */
export function filtersFor(plan: Plan, input: Plan, filters: readonly KeyFilter[]): KeyFilter[] {
  return filters.flatMap((filter) => {
    const source = sourceOf(plan, input, filter.id);
    return source?.kind === 'column' ? { ...filter, id: source.id } : [];
  });
}

/** The ranges of the keys, by which a reader can skip whole blocks of rows. */
export function boundsFrom({ fields, paths }: Scan, filters: readonly KeyFilter[]): Bound[] {
  return filters.flatMap(({ id, range }): Bound[] => {
    const position = fields.findIndex((field) => field.id === id);
    if (!range || paths?.[position]) return [];
    const column = fields[position].name;
    return [
      { column, operator: '>=', value: range.min },
      { column, operator: '<=', value: range.max },
    ];
  });
}

/** What gives a field its values, if dropping the input's rows with one value changes only the rows with that value. */
function sourceOf(plan: Plan, input: Plan, id: number): Expr | undefined {
  const position = plan.fields.findIndex((field) => field.id === id);
  const isIt = (expr: Expr): boolean => expr.kind === 'column' && expr.id === id;
  const among = (fields: readonly Field[]): Expr | undefined => fields.map(columnRef).find(isIt);
  switch (plan.kind) {
    case 'filter':
    case 'flatMap':
      return among(input.fields);
    case 'project':
      return plan.exprs[position];
    case 'union':
      return columnRef(input.fields[position]);
    case 'aggregate':
      return plan.sets ? undefined : plan.keys[position];
    case 'window':
      return plan.partitionBy.find(isIt);
    case 'join': {
      const [side, other] = input === plan.left ? (['left', 'right'] as const) : (['right', 'left'] as const);
      if (!needsPartner(plan, other)) return undefined;
      return (
        among(input.fields) ??
        (needsPartner(plan, side) ? plan.keys.find((key) => isIt(key[other]))?.[side] : undefined)
      );
    }
    default:
      return undefined;
  }
}
