import type { Catalog } from '../../functions/catalog';
import type { Expr, Plan, Window } from '../plan';
import { comparisonsIn } from './comparisons';
import { atEveryNode } from './rule';

/** The most rows that are kept as the state of a key. */
const MAX_STATE_ROWS = 128;

/** Where only the first rows of an order are wanted, the rest need not be sorted or kept. */
export const keepTopRows = atEveryNode((plan, { context: { catalog } }) => {
  if (plan.kind === 'limit' && plan.count < Infinity)
    return { ...plan, input: withTop(plan.input, plan.offset + plan.count) };
  if (plan.kind !== 'filter' || plan.input.kind !== 'window') return plan;
  const top = topOf(plan.input, plan.predicate, catalog);
  return top ? { ...plan, input: { ...plan.input, top } } : plan;
});

function withTop(plan: Plan, top: number): Plan {
  if (plan.kind === 'project') return { ...plan, input: withTop(plan.input, top) };
  return plan.kind === 'sort' ? { ...plan, top } : plan;
}

function topOf(window: Window, predicate: Expr, catalog: Catalog): Window['top'] {
  const ranks = new Map<number, 'rows' | 'peers'>();
  for (const [i, { call }] of window.calls.entries()) {
    const definition = catalog.get(call.name);
    // Any other call may look at the rows that would be dropped.
    if (definition?.kind !== 'window' || !definition.ranks) return undefined;
    ranks.set(window.fields[window.input.fields.length + i].id, definition.ranks);
  }
  for (const { column, operator, value } of comparisonsIn(predicate)) {
    if (!ranks.has(column.id) || operator === '>' || operator === '>=') continue;
    const rows = operator === '<' ? Math.ceil(Number(value)) - 1 : Math.floor(Number(value));
    const combines = rows <= MAX_STATE_ROWS && window.orderBy.length > 0 && window.orderBy[0].expr.type.kind !== 'json';
    if (rows < Infinity) return { rows: Math.max(rows, 1), ties: ranks.get(column.id) === 'peers', combines };
  }
  return undefined;
}
