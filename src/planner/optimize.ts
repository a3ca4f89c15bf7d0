import type { Plan } from './plan';
import { boundScans } from './rules/bound-scans';
import { broadcastSmallerSides } from './rules/broadcast-smaller-sides';
import { chooseOperators } from './rules/choose-operators';
import { keepTopRows } from './rules/keep-top-rows';
import { noteUses } from './rules/note-uses';
import { orderInstances } from './rules/order-instances';
import { pruneColumns } from './rules/prune-columns';
import { pushFilters } from './rules/push-filters';
import type { Rule, RuleContext } from './rules/rule';
import { scanPaths } from './rules/scan-paths';
import { splitDistinct } from './rules/split-distinct';

/** Constants are not among these: the binder folds each expression as it makes it, since it needs their values. */
const RULES: readonly Rule[] = [
  pushFilters,
  pruneColumns,
  boundScans,
  scanPaths,
  splitDistinct,
  orderInstances,
  keepTopRows,
  broadcastSmallerSides,
  chooseOperators,
  noteUses,
];

/** Rules do not look inside subqueries: each is optimized by itself when it is bound. */
export function optimize(plan: Plan, context: RuleContext): Plan {
  return RULES.reduce((current, rule) => rule(current, context), plan);
}
