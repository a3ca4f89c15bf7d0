import type { Expression } from '../../parser/syntax';
import { columnRef } from '../build';
import { exprText } from '../expr-text';
import type { AggregateCall, Expr, OuterValue, Plan } from '../plan';
import { exprsOf, idsIn, nodesOf } from '../walk';
import type { Binder } from './binder';
import type { Clause } from './clause';

// A subquery reads a value of an enclosing query through a field of its own, which is constant while it runs.

export function outerValue(expression: Expression, owner: Clause): Expr {
  return asOuterValue(owner.bind(expression), owner);
}

/** What stands for a value of `owner` inside the subqueries of that clause. */
export function asOuterValue(value: Expr, owner: Clause): Expr {
  const { binder, collector } = owner;
  if (value.kind === 'constant' || (value.kind === 'column' && binder.outerValues.has(value.id))) return value;
  const identity = collector.identities.of(value);
  const known = [...binder.outerValues.values()].find((one) => {
    return one.owner === owner && collector.identities.of(one.value) === identity;
  });
  const field = known?.field ?? binder.fieldFor(exprText(value, binder.context.catalog), value);
  binder.outerValues.set(field.id, known ?? { field, value, owner });
  return columnRef(field);
}

/** An aggregate of nothing but outer columns belongs to the outer query, as the standard says. */
export function isOverOuterRows({ args, filter }: AggregateCall, { outerValues }: Binder): boolean {
  const ids = [...args, ...(filter ? [filter] : [])].flatMap(idsIn);
  return ids.length > 0 && ids.every((id) => outerValues.has(id));
}

/** The outer values that a plan reads, as seen from the clause that holds it. Those from further out are passed on. */
export function outerValuesOf(plan: Plan, binder: Binder, clause?: Clause): OuterValue[] {
  if (binder.outerValues.size === 0) return [];
  const nodes = nodesOf(plan, false);
  const shared = new Set(nodes.flatMap((node) => (node.kind === 'shared' ? [node.plan] : [])));
  const inShared = [...shared].flatMap((inner) => outerValuesOf(inner, binder)).map(({ field }) => field.id);
  return [...new Set([...nodes.flatMap(exprsOf).flatMap(idsIn), ...inShared])].flatMap((id) => {
    const { field, value, owner } = binder.outerValues.get(id) ?? {};
    return field && value ? { field, value: owner === clause ? value : columnRef(field) } : [];
  });
}
