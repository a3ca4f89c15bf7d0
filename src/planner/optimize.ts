import type { Binder } from './bind/binder';
import type { Plan } from './plan';
import { boundScans } from './rules/bound-scans';
import { chooseBroadcasts } from './rules/choose-broadcasts';
import { chooseOperators } from './rules/choose-operators';
import { keepTopRows } from './rules/keep-top-rows';
import { noteUses } from './rules/note-uses';
import { orderInstances } from './rules/order-instances';
import { pruneColumns } from './rules/prune-columns';
import { pushFilters } from './rules/push-filters';
import type { Rule } from './rules/rule';
import { scanPaths } from './rules/scan-paths';
import { inlineLoneMentions, pruneSharedPlans } from './rules/shared-plans';
import { splitDistinct } from './rules/split-distinct';
import { decorrelate } from './subqueries/decorrelate';
import { mapPlans, nodesOf, plansIn } from './walk';

/** Constants are not among these: the binder folds each expression as it makes it, since it needs their values. */
const RULES: readonly Rule[] = [
  pushFilters,
  pruneColumns,
  boundScans,
  scanPaths,
  splitDistinct,
  orderInstances,
  keepTopRows,
  chooseBroadcasts,
  chooseOperators,
  noteUses,
];

/** Rules do not look inside subqueries and shared plans: each of those is optimized by itself. */
export function optimize(root: Plan, binder: Binder): Plan {
  const applyRules = (plan: Plan): Plan => RULES.reduce((current, rule) => rule(current, binder), plan);
  if (nodesOf(root, false).every((node) => plansIn(node).length === 0)) return applyRules(root);
  const flat = inlineLoneMentions(decorrelate(inlineLoneMentions(root), binder));
  return mapPlans(pruneSharedPlans(flat, binder), applyRules);
}
