import { columnRef, sharedRows } from '../build';
import type { Plan } from '../plan';
import { exprsOf, nodesOf, within } from '../walk';
import type { Binder } from './binder';
import type { Environment } from './environment';

/** One mention of a WITH query. If computing it once pays, all mentions share a plan; else each has its own. */
export function bindCommonTable(link: NonNullable<Environment['commonTables']>): Plan {
  const { definition, environment } = link;
  const { binder } = environment;
  const known = binder.commonPlans.get(link);
  const plan = known ?? environment.bindQuery(definition.query, environment);
  if (!known && !(definition.materialized ?? paysToShare(plan, binder))) return plan;
  binder.commonPlans.set(link, plan);
  const fields = known?.fields.map((field) => binder.fieldFor(field.name, columnRef(field)));
  const mention = sharedRows(definition.name.text, plan, fields);
  if (binder.haveEveryColumn.has(plan)) binder.haveEveryColumn.add(mention);
  return mention;
}

/**
 * Sharing saves a shuffle or a sort. Without one, a plan of its own is better for each mention, as filters reach its
 * scans and no rows are kept. But all mentions must see the same rows, even where a function is not deterministic.
 */
function paysToShare(plan: Plan, { context: { catalog } }: Binder): boolean {
  const nodes = nodesOf(plan, false);
  if (nodes.some(({ kind }) => kind === 'aggregate' || kind === 'window' || kind === 'limit')) return true;
  return within(nodes.flatMap(exprsOf)).some((expr) => {
    const definition = expr.kind === 'call' ? catalog.get(expr.name) : undefined;
    return definition?.kind === 'scalar' && !definition.deterministic;
  });
}
