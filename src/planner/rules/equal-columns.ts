import { sameType } from '../../data/types/type';
import type { Call, ColumnRef, Expr } from '../plan';
import { isEquality } from './join-conditions';

/** Columns that conditions make all equal, so that any two can be joined, and a filter on one holds of the rest. */
export interface EqualColumns {
  readonly columns: readonly ColumnRef[];
  equality(a: ColumnRef, b: ColumnRef): Expr;
}

export function equatesColumns(condition: Expr): condition is Call & { readonly args: readonly ColumnRef[] } {
  if (!isEquality(condition)) return false;
  const [a, b] = condition.args;
  return a.kind === 'column' && b.kind === 'column' && a.id !== b.id && sameType(a.type, b.type);
}

export function equalColumnsIn(conditions: readonly Expr[]): EqualColumns[] {
  let sets: EqualColumns[] = [];
  for (const condition of conditions.filter(equatesColumns)) {
    const pair: readonly ColumnRef[] = condition.args;
    const met = sets.filter(({ columns }) => columns.some(({ id }) => pair.some((column) => column.id === id)));
    const all = [...met.flatMap(({ columns }) => columns), ...pair];
    const columns = [...new Map(all.map((column) => [column.id, column])).values()];
    sets = [...sets.filter((set) => !met.includes(set)), { columns, equality: (...args) => ({ ...condition, args }) }];
  }
  return sets;
}
