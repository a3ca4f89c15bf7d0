import { SqlError } from '../data/errors';
import type { Query } from '../parser/syntax';
import { Binder } from './bind/binder';
import { PivotValuesNeeded } from './bind/pivot';
import { bindQuery } from './bind/query';
import { planningIn } from './bind/zone';
import type { PlanContext } from './context';
import { optimize } from './optimize';
import type { Plan } from './plan';
import { inputsOf } from './walk';

/** The parser bounds what is nested in the text, but chains of WITH queries, windows and aliases nest without showing it. */
const MAX_DEPTH = 800;

/** Binds names and types, and rewrites the result. The root's fields are the result's columns. */
export function planQuery(query: Query, context: PlanContext): Plan {
  return planningIn(context.zone, () => bindAndOptimize(query, context));
}

function bindAndOptimize(query: Query, context: PlanContext): Plan {
  const binder = new Binder(context);
  try {
    const plan = bindQuery(query, { binder, commonTables: undefined, outer: undefined, bindQuery });
    if (depthOf(plan) <= MAX_DEPTH) return optimize(plan, binder);
  } catch (error) {
    if (error instanceof PivotValuesNeeded) return { ...error.plan, input: optimize(error.plan.input, binder) };
    if (!(error instanceof RangeError && error.message.includes('call stack'))) throw error;
  }
  throw new SqlError('limit', 'The query has too many steps, one inside another. Split it into several.', query.at);
}

function depthOf(plan: Plan, known = new Map<Plan, number>()): number {
  const below = plan.kind === 'shared' ? [plan.plan] : inputsOf(plan);
  const depth = known.get(plan) ?? below.reduce((deepest, input) => Math.max(deepest, depthOf(input, known)), 0) + 1;
  known.set(plan, depth);
  return depth;
}
